// Builds the arms from the walls' stances. Every variable starts in a slot of its own; each active
// row takes one over, and the variables that are left and rest on no bound become the face.
#include <algorithm>
#include <cmath>

#include "core/surface/face.hpp"

namespace smm {
namespace {

// What by_slot_ holds meanwhile. A bound that may give way has its positive preference there.
constexpr double kLoose = -1.0;
constexpr double kTaken = 0.0;

// A pivot below this share of the best is not worth the sparser column.
constexpr double kAcceptablePivot = 0.05;
constexpr int kRowsPerAbortCheck = 64;

bool is_active(Stance stance) { return stance == Stance::on_lower || stance == Stance::on_upper; }

bool has_side(const Wall& wall, Stance side) {
  return std::isfinite(side == Stance::on_lower ? wall.lower : wall.upper);
}

}  // namespace

bool Face::factorise(bool has_rows, double loose_preference, const Abort& abort) {
  arms_.reset();
  arms_.track_feasibility(false);
  stale_ = sides_moved_ = false;
  factorised_at_ = clock_;
  for (int j = 0; j < walls_.dimension(); ++j) {
    const Wall wall = walls_.wall_at(j);
    arms_.wall(j) = {wall};
    if (!is_active(walls_.stance(j)) || !has_side(wall, walls_.stance(j))) {
      walls_.set_stance(j, Stance::inside);
      by_slot_[j] = kLoose;
      continue;
    }
    stand(j, walls_.stance(j));
    // Short columns keep the arms sparse, and one-sided variables are less likely to be violated.
    const double room = std::isinf(wall.upper - wall.lower) ? 2.0 : 1.0;
    by_slot_[j] =
        wall.lower >= wall.upper ? kTaken : room / (1.0 + walls_.matrix().column_count(j));
  }
  for (const bool equalities : {true, false}) {
    if (has_rows && !stale_) factorise_rows(equalities, loose_preference, abort);
  }
  for (int slot = 0; slot < walls_.dimension(); ++slot) {
    if (by_slot_[slot] == kLoose) arms_.release(slot);
  }
  aim(Objective::cost);
  return !stale_;
}

void Face::factorise_rows(bool equalities, double loose_preference, const Abort& abort) {
  const Team& team = walls_.team();
  int place = width_ - 1;
  const auto find_next = [&] {
    do {
      ++place;
    } while (place < walls_.size() && (!is_active(walls_.stance(place)) ||
                                       (walls_.lower(place) >= walls_.upper(place)) != equalities));
  };
  find_next();
  for (int count = 1;; ++count) {
    const bool has_next = place < walls_.size();
    const double next = -team.max(has_next ? -walls_.id_of(place) : -kInfinity);
    if (std::isinf(next)) return;
    if (count % kRowsPerAbortCheck == 0 && abort()) {
      stale_ = true;
      return;
    }
    const int id = static_cast<int>(next);
    const bool is_mine = has_next && walls_.id_of(place) == id;
    const bool on_upper =
        team.max(is_mine && walls_.stance(place) == Stance::on_upper ? 1.0 : 0.0) > 0.0;
    const Stance side = on_upper ? Stance::on_upper : Stance::on_lower;

    std::span<const double> response;
    const ActiveWall wall = meet(id, response);
    const int slot =
        has_side(wall, side) ? choose_slot(equalities, loose_preference, response) : -1;
    if (slot >= 0) {
      walls_.set_stance(arms_.wall(slot).id, Stance::inside);
      arms_.write_arm(slot, 1.0, by_coordinate_.data());
      arms_.exchange(slot, wall, by_coordinate_.data(), 1.0);
      stand(slot, side);
      by_slot_[slot] = kTaken;
    } else if (is_mine) {
      walls_.set_stance(place, Stance::inside);
    }
    if (is_mine) find_next();
  }
}

// The slot that a row with this response takes, or -1 if it depends on the walls before it.
int Face::choose_slot(bool may_displace_bounds, double loose_preference,
                      std::span<const double> response) {
  const auto candidates =
      places_.first(vectors_.list_nonzeros(response.data(), width_, places_.data()));
  const auto pivot_at = [&](int slot) {
    const double pivot = std::abs(response[slot]);
    const bool is_usable =
        by_slot_[slot] != kTaken &&
        pivot * pivot > kDependence * kDependence * arms_.squared_lengths()[slot];
    return is_usable ? pivot : 0.0;
  };
  int best = -1;
  double best_loose = 0.0;
  double best_bound = 0.0;
  for (const int slot : candidates) {
    const double pivot = pivot_at(slot);
    if (by_slot_[slot] != kLoose) {
      best_bound = std::max(best_bound, pivot);
    } else if (pivot > best_loose) {
      best_loose = pivot;
      best = slot;
    }
  }
  if (!may_displace_bounds || best_bound == 0.0 || best_loose > loose_preference * best_bound)
    return best;

  double best_merit = 0.0;
  for (const int slot : candidates) {
    const double share = pivot_at(slot) / best_bound;
    const double merit = by_slot_[slot] * (1.0 + 0.1 * share);
    if (share >= kAcceptablePivot && merit > best_merit) {
      best_merit = merit;
      best = slot;
    }
  }
  return best;
}

}  // namespace smm
