// The face during a step. Its upkeep between steps is in face_upkeep.cpp.
#include "core/surface/face.hpp"

#include <algorithm>
#include <cmath>

namespace smm {
namespace {

constexpr int kStepsPerDriftCheck = 16;
// On an ill-conditioned face a fresh factorisation drifts too: do not make one at every check.
constexpr int kMinStepsPerFactorisation = 48;
// The ratio test and the factorisation each give the pivot; they must agree to this share.
constexpr double kPivotAgreement = 1e-3;

}  // namespace

Face::Face(const Problem& problem, const Team& team, int threads, Arena& arena)
    : problem_(problem),
      walls_(problem, team, threads, arena),
      arms_(walls_.dimension(), walls_.matrix().is_sparse(), arena),
      violations_(walls_, arena),
      width_(padded(walls_.dimension())),
      cost_(arena.filled<double>(width_)),
      scores_(arena.take<double>(width_)),
      by_slot_(arena.take<double>(width_)),
      by_coordinate_(arena.take<double>(width_)),
      places_(arena.take<int>(walls_.size())) {}

bool Face::has_rising_arm() {
  const double* slopes = this->slopes().data();
  const double threshold = tolerances_.slope * tolerances_.slope;
  survey_ = {};
  survey_.rising_edges =
      kernels_.score_arms(slopes, arms_.senses().data(), arms_.squared_lengths().data(), threshold,
                          width_, scores_.data(), &survey_.steepest_edge);
  if (survey_.rising_edges > 0) survey_.edge_slope = std::sqrt(scores_[survey_.steepest_edge]);
  if (arms_.face_dimension() > 0) {
    const double squared = vectors_.dot(slopes, slopes, arms_.face_dimension());
    if (squared > threshold) survey_.face_slope = std::sqrt(squared);
  }
  return survey_.rising_edges > 0 || survey_.face_slope > 0.0;
}

double Face::write_edge_arm(int slot, double weight, double* out) const {
  const double rate = weight * arms_.senses()[slot] / std::sqrt(arms_.squared_lengths()[slot]);
  arms_.write_arm(slot, rate, out);
  return rate;
}

void Face::write_face_arm(double weight, double* out) const {
  arms_.write_sum(slopes().data(), arms_.face_dimension(), weight / survey_.face_slope, out);
}

const Step& Face::first_wall(Direction& direction) const {
  if (!direction.first_wall) direction.first_wall = walls_.first_wall(direction, tolerances_);
  return *direction.first_wall;
}

Step Face::farthest_step(Direction& direction) {
  Step step = first_wall(direction);
  for (const auto& [slot, rate] : direction.departures()) {
    const Wall& wall = arms_.wall(slot);
    const double gap = wall.upper - wall.lower;
    if (gap < kInfinity && gap <= step.length * std::abs(rate)) {
      step = {gap / std::abs(rate),
              wall.id,
              rate > 0.0 ? Stance::on_upper : Stance::on_lower,
              rate,
              false,
              slot};
    }
  }
  if (is_feasible()) return step;
  return violations_.shorten(direction, tolerances_.pivot * direction.length, step);
}

double Face::active_side(int slot) const {
  return arms_.senses()[slot] < 0.0 ? arms_.wall(slot).upper : arms_.wall(slot).lower;
}

void Face::stand(int slot, Stance side) {
  const Wall& wall = arms_.wall(slot);
  arms_.senses()[slot] = wall.lower >= wall.upper ? 0.0 : side == Stance::on_lower ? 1.0 : -1.0;
  if (const int place = walls_.place_of(wall.id); place >= 0) walls_.set_stance(place, side);
}

void Face::leave(int slot) {
  if (const int place = walls_.place_of(arms_.wall(slot).id); place >= 0) {
    walls_.set_stance(place, Stance::inside);
    walls_.count_release(place);
  }
}

ActiveWall Face::meet(int id, std::span<const double>& response) {
  response = arms_.respond(id, walls_.fetch_normal(id));
  return {walls_.fetch(id), clock_};
}

void Face::release(int slot) {
  leave(slot);
  arms_.release(slot);
}

void Face::activate(const Step& touch) {
  std::span<const double> response;
  const ActiveWall wall = meet(touch.wall, response);
  if (!arms_.activate(wall)) {
    stale_ = true;
    return;
  }
  stand(arms_.face_dimension(), touch.side);
}

void Face::advance(Direction& direction, const Step& step) {
  ++clock_;
  if (clock_ % kStepsPerDriftCheck == 0) check_drift(direction);
  if (step.length > 0.0) walls_.advance(direction, step.length);

  const std::span<Direction::Departure> departures = direction.departures();
  if (step.crossed_slot < 0 && arms_.face_dimension() == 0 && departures.size() == 1) {
    const auto [slot, rate] = departures.front();
    std::span<const double> response;
    const ActiveWall wall = meet(step.wall, response);
    if (std::abs(response[slot] * rate - step.rate) < kPivotAgreement * std::abs(step.rate)) {
      leave(slot);
      arms_.exchange(slot, wall, direction.rates.data(), rate);
      stand(slot, step.side);
    } else {
      stale_ = true;
    }
  } else {
    if (step.crossed_slot >= 0) stand(step.crossed_slot, step.side);
    // In rising order, a release moves no slot that is still to be released.
    if (departures.size() > 1) std::ranges::sort(departures, {}, &Direction::Departure::slot);
    for (const Direction::Departure& departure : departures) {
      if (departure.slot != step.crossed_slot) release(departure.slot);
    }
    if (step.crossed_slot < 0) activate(step);
  }
  if (step.wall < width_) {
    walls_.point()[step.wall] =
        step.side == Stance::on_lower ? walls_.lower(step.wall) : walls_.upper(step.wall);
  }
  if (!is_feasible()) drop_satisfied();
}

void Face::drop_satisfied() {
  if (!violations_.drop_satisfied()) return;
  arms_.track_feasibility(violations_.any());
  if (violations_.any())
    arms_.add_to_objective(Objective::feasibility, violations_.gradient_change().data());
}

// A direction's rates on the walls that it stays on are zero but for the factorisation's error.
// Leaves the errors in by_slot_.
void Face::measure_drift(const Direction& direction) {
  std::ranges::fill(by_slot_, 0.0);
  for (int slot = arms_.face_dimension(); slot < arms_.dimension(); ++slot) {
    const int place = walls_.owned_place(arms_.wall(slot).id);
    if (place >= 0) by_slot_[slot] = direction.rates[place];
  }
  walls_.team().sum(by_slot_);
  for (const auto& [slot, rate] : direction.departures()) by_slot_[slot] -= rate;
}

void Face::check_drift(const Direction& direction) {
  if (clock_ - factorised_at_ < kMinStepsPerFactorisation) return;
  measure_drift(direction);
  if (!vectors_.all_within(by_slot_.data(), by_slot_.size(), kDrift * direction.length))
    stale_ = true;
}

void Face::refine(Direction& direction) {
  measure_drift(direction);
  arms_.write_sum(by_slot_.data(), arms_.dimension(), 1.0, by_coordinate_.data());
  vectors_.add_scaled(direction.rates.data(), -1.0, by_coordinate_.data(), width_);
}

void Face::perturb() {
  if (perturbed_ || tolerances_.perturbation == 0.0) return;
  perturbed_ = true;
  walls_.perturb(tolerances_.perturbation);
  if (!is_feasible()) drop_satisfied();
}

void Face::write_point(std::span<double> x) const {
  // Adding zero turns -0 into 0.
  for (std::size_t j = 0; j < x.size(); ++j)
    x[j] = walls_.point()[j] * walls_.matrix().column_scales()[j] + 0.0;
}

void Face::forget_history() {
  walls_.forget_releases();
  for (int slot = arms_.face_dimension(); slot < arms_.dimension(); ++slot)
    arms_.wall(slot).releases = 0;
}

}  // namespace smm
