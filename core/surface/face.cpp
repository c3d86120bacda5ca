// Pricing, and the parts of a step. Its upkeep between steps is in face_upkeep.cpp.
#include "core/surface/face.hpp"

#include <algorithm>
#include <cmath>

namespace smm {
namespace {

constexpr int kStepsPerDriftCheck = 16;
// On an ill-conditioned face a fresh factorisation drifts too: do not make one at every check.
constexpr int kMinStepsPerFactorisation = 48;

}  // namespace

Face::Face(const Problem& problem, int threads, Arena& arena)
    : problem_(problem),
      walls_(problem, threads, arena),
      active_(walls_.dimension(), arena),
      arms_(walls_.dimension(), walls_.matrix().is_sparse(), arena),
      violations_(walls_, arena),
      width_(padded(walls_.dimension())),
      cost_(arena.filled<double>(width_)),
      scores_(arena.take<double>(width_)),
      by_slot_(arena.take<double>(width_)),
      by_coordinate_(arena.take<double>(width_)),
      slots_(arena.take<int>(width_)),
      places_(arena.take<int>(walls_.size())) {}

bool Face::has_rising_arm() {
  const double* slopes = this->slopes().data();
  const double threshold = tolerances_.slope * tolerances_.slope;
  pricing_ = {};
  pricing_.rising_edges =
      kernels_.score_arms(slopes, active_.senses().data(), arms_.squared_lengths().data(),
                          threshold, width_, scores_.data(), &pricing_.steepest_edge);
  if (pricing_.rising_edges > 0) pricing_.edge_slope = std::sqrt(scores_[pricing_.steepest_edge]);
  if (active_.face_dimension() > 0) {
    const double squared = vectors_.dot(slopes, slopes, active_.face_dimension());
    if (squared > threshold) pricing_.face_slope = std::sqrt(squared);
  }
  return pricing_.rising_edges > 0 || pricing_.face_slope > 0.0;
}

double Face::write_edge_arm(int slot, double weight, double* out) const {
  const double rate = weight * active_.senses()[slot] / std::sqrt(arms_.squared_lengths()[slot]);
  arms_.write_arm(slot, rate, out);
  return rate;
}

void Face::write_face_arm(double weight, double* out) const {
  arms_.write_sum(slopes().data(), active_.face_dimension(), weight / pricing_.face_slope, out);
}

void Face::set_side(int slot, WallStatus side) {
  active_.set_side(slot, side);
  walls_.set_status(active_.wall(slot).id, side);
}

void Face::deactivate(int slot) {
  walls_.set_status(active_.wall(slot).id, WallStatus::inside);
  walls_.count_release(active_.wall(slot).id);
}

void Face::release(int slot) {
  deactivate(slot);
  active_.remove(slot);
  arms_.release(slot);
}

void Face::activate(const Step& touch) {
  pivot_row(touch.wall);
  const ActiveWall wall{walls_.wall_at(touch.wall), clock_};
  if (!arms_.activate(wall.id)) return mark_stale();
  set_side(active_.add(wall), touch.side);
}

void Face::exchange(const Direction& direction, const Step& step) {
  const auto [slot, rate] = direction.departures().front();
  const double pivot = pivot_row(step.wall)[slot] * rate;
  if (!(std::abs(pivot - step.rate) < kPivotAgreement * std::abs(step.rate))) return mark_stale();
  deactivate(slot);
  arms_.exchange(slot, step.wall, direction.rates.data(), rate);
  active_.wall(slot) = {walls_.wall_at(step.wall), clock_};
  set_side(slot, step.side);
}

void Face::move(const Direction& direction, const Step& step) {
  ++clock_;
  if (clock_ % kStepsPerDriftCheck == 0) check_drift(direction);
  if (step.length > 0.0) walls_.advance(direction, step.length);
  if (step.wall < width_) {
    walls_.point()[step.wall] =
        step.side == WallStatus::on_lower ? walls_.lower(step.wall) : walls_.upper(step.wall);
  }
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
  for (int slot = active_.face_dimension(); slot < active_.dimension(); ++slot)
    by_slot_[slot] = direction.rates[active_.wall(slot).id];
  for (const auto& [slot, rate] : direction.departures()) by_slot_[slot] -= rate;
}

void Face::check_drift(const Direction& direction) {
  if (clock_ - factorised_at_ < kMinStepsPerFactorisation) return;
  measure_drift(direction);
  if (!vectors_.all_within(by_slot_.data(), by_slot_.size(), kDrift * direction.length))
    mark_stale();
}

void Face::refine(Direction& direction) {
  measure_drift(direction);
  arms_.write_sum(by_slot_.data(), active_.dimension(), 1.0, by_coordinate_.data());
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

bool Face::is_consistent() const {
  if (is_stale()) return true;
  bool holds = arms_.face_dimension() == active_.face_dimension();
  for (int slot = active_.face_dimension(); slot < active_.dimension(); ++slot) {
    const int id = active_.wall(slot).id;
    holds = holds && arms_.wall_id(slot) == id && is_active(walls_.status(id));
  }
  int held = active_.size();
  for (int place = 0; place < walls_.size(); ++place)
    held -= is_active(walls_.status(place)) ? 1 : 0;
  return holds && held == 0;
}

void Face::forget_history() {
  walls_.forget_releases();
  for (int slot = active_.face_dimension(); slot < active_.dimension(); ++slot)
    active_.wall(slot).releases = 0;
}

}  // namespace smm
