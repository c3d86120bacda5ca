// Builds the active set and its arms from the walls' statuses. Every variable starts in a slot of
// its own; each active row takes one over, and the variables that are left and rest on no bound
// become the face.
#include <algorithm>
#include <cmath>

#include "core/surface/face.hpp"

namespace smm {
namespace {

// What by_slot_ holds meanwhile. A bound that may give way has its positive preference there.
constexpr double kLoose = -1.0;
constexpr double kTaken = 0.0;

// About a millisecond's worth of the arms' entries. Each call does at least this much, so even
// solves with no time at all make progress.
constexpr double kEntriesPerBudgetCheck = 2e6;

bool has_side(const Wall& wall, WallStatus side) {
  return std::isfinite(side == WallStatus::on_lower ? wall.lower : wall.upper);
}

}  // namespace

bool Face::factorise(Budget& budget) {
  const int n = walls_.dimension();
  double entries = 0.0;
  const auto may_go_on = [&] {
    entries += static_cast<double>(n) * n;
    if (entries < kEntriesPerBudgetCheck) return true;
    entries = 0.0;
    return budget.allows_work();
  };
  if (stage_ == Stage::bounds) {
    place_bounds();
    list_active_rows();
    stage_ = Stage::rows;
  }
  while (stage_ == Stage::rows) {
    if (!has_active_rows_ || !place_next_row()) {
      stage_ = Stage::face;
      next_slot_ = 0;
    } else if (!may_go_on()) {
      return false;
    }
  }
  while (next_slot_ < n) {
    const int slot = next_slot_++;
    if (by_slot_[slot] != kLoose) continue;
    active_.remove(slot);
    arms_.release(slot);
    if (has_active_rows_ && !may_go_on()) return false;
  }
  stage_ = Stage::done;
  factorised_at_ = clock_;
  is_starting_ = false;
  has_active_rows_ = cost_moved_ = true;
  return true;
}

void Face::place_bounds() {
  active_.reset();
  arms_.reset();
  arms_.track_feasibility(false);
  sides_moved_ = false;
  for (int j = 0; j < walls_.dimension(); ++j) {
    const Wall wall = walls_.wall_at(j);
    active_.wall(j) = {wall};
    if (!is_active(walls_.status(j)) || !has_side(wall, walls_.status(j))) {
      walls_.set_status(j, WallStatus::inside);
      by_slot_[j] = kLoose;
      continue;
    }
    set_side(j, walls_.status(j));
    // Short columns keep the arms sparse, and one-sided variables are less likely to be violated.
    const double room = std::isinf(wall.upper - wall.lower) ? 2.0 : 1.0;
    by_slot_[j] =
        wall.lower >= wall.upper ? kTaken : room / (1.0 + walls_.matrix().column_count(j));
  }
}

void Face::list_active_rows() {
  std::size_t count = 0;
  for (const bool equalities : {true, false}) {
    waiting_equalities_ = static_cast<int>(count);
    for (int place = width_; has_active_rows_ && place < walls_.size(); ++place) {
      if (is_active(walls_.status(place)) &&
          (walls_.lower(place) >= walls_.upper(place)) == equalities)
        places_[count++] = place;
    }
  }
  waiting_rows_ = places_.first(count);
}

// False if no row is left.
bool Face::place_next_row() {
  if (waiting_rows_.empty()) return false;
  const int id = waiting_rows_.front();
  waiting_rows_ = waiting_rows_.subspan(1);
  const bool is_equality = waiting_equalities_-- > 0;
  const WallStatus side =
      walls_.status(id) == WallStatus::on_upper ? WallStatus::on_upper : WallStatus::on_lower;

  const std::span<const double> pivots = pivot_row(id);
  const ActiveWall wall{walls_.wall_at(id), clock_};
  const int slot = has_side(wall, side) ? choose_slot(is_equality, pivots) : -1;
  if (slot < 0) {
    walls_.set_status(id, WallStatus::inside);
    return true;
  }
  walls_.set_status(active_.wall(slot).id, WallStatus::inside);
  arms_.write_arm(slot, 1.0, by_coordinate_.data());
  arms_.exchange(slot, id, by_coordinate_.data(), 1.0);
  active_.wall(slot) = wall;
  set_side(slot, side);
  by_slot_[slot] = kTaken;
  return true;
}

// The slot that a row with these pivots takes, or -1 if it depends on the walls before it.
int Face::choose_slot(bool may_displace_bounds, std::span<const double> pivots) {
  const auto candidates =
      slots_.first(vectors_.list_nonzeros(pivots.data(), width_, slots_.data()));
  const auto pivot_at = [&](int slot) {
    const double pivot = std::abs(pivots[slot]);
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
  const double least_loose = is_starting_ ? kLoosePivotShare * best_bound : 0.0;
  if (!may_displace_bounds || best_bound == 0.0 || best_loose > least_loose) return best;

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
