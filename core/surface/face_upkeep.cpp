// The face between steps: taking in changes of the problem, and clearing rounding.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/lp/scaling.hpp"
#include "core/surface/face.hpp"

namespace smm {
namespace {

// An equality takes the slot of a variable off its bounds if the pivot there is at least this share
// of the best. A face that is factorised anew must keep its walls, so there any pivot will do.
constexpr double kLooseAtStart = 1e-3;
constexpr double kLooseOnResume = 0.0;

// A new perturbation is this much smaller than the last, until it is no larger than the cushion.
constexpr double kPerturbationDecay = 0.1;

}  // namespace

void Face::load(const Changes& changes) {
  if (changes.matrix) {
    walls_.load_matrix();
    stale_ = true;
  }
  if (changes.matrix || changes.sides) {
    violations_.clear();
    walls_.load_sides();
    perturbed_ = false;
    sides_moved_ = true;
  }
  if (changes.matrix || changes.cost) load_cost();
}

void Face::load_cost() {
  const std::span<const double> scales = walls_.matrix().column_scales();
  for (std::size_t j = 0; j < problem_.cost.size(); ++j) cost_[j] = problem_.cost[j] * scales[j];
  cost_scale_ = unit_scale(vectors_.dot(cost_.data(), cost_.data(), width_));
  if (problem_.sense == Sense::minimize) cost_scale_ = -cost_scale_;
  for (double& cost : cost_) cost *= cost_scale_;
  cost_moved_ = true;
}

void Face::drop_cost() {
  std::ranges::fill(cost_, 0.0);
  aim(Objective::cost);
}

double Face::touch_margin() const {
  double largest = 0.0;
  for (const double coordinate : walls_.point()) largest = std::max(largest, std::abs(coordinate));
  return tolerances_.feasibility * walls_.unit() + tolerances_.value_noise * largest;
}

bool Face::start_at(std::span<const double> x, const Abort& abort) {
  violations_.clear();
  if (perturbed_) walls_.load_sides();
  perturbed_ = false;
  // A face that has never stood anywhere has no stances, and the values of the origin.
  bool has_moved = std::exchange(has_started_, true);
  if (has_moved) walls_.clear_stances();
  const std::span<double> point = walls_.point();
  for (int j = 0; j < walls_.dimension(); ++j) {
    const double wanted = x.empty() ? 0.0 : x[j] / walls_.matrix().column_scales()[j];
    point[j] = std::max(std::min(wanted, walls_.upper(j)), walls_.lower(j));
    has_moved = has_moved || point[j] != 0.0;
  }
  if (has_moved) walls_.measure();

  const double margin = touch_margin();
  bool stands_on_rows = false;
  const auto stand_if_touched = [&](int place) {
    const double value = walls_.value(place);
    const double reach = margin + tolerances_.feasibility * std::abs(value);
    const double to_lower = std::abs(value - walls_.lower(place));
    const double to_upper = std::abs(value - walls_.upper(place));
    if (std::min(to_lower, to_upper) > reach && walls_.lower(place) < walls_.upper(place))
      return false;
    walls_.set_stance(place, to_lower <= to_upper ? Stance::on_lower : Stance::on_upper);
    return true;
  };
  for (int j = 0; j < walls_.dimension(); ++j) stand_if_touched(j);
  for (const int place : walls_.list_close(margin, tolerances_.feasibility, places_)) {
    if (place >= width_ && stand_if_touched(place)) stands_on_rows = true;
  }
  stands_on_rows = walls_.team().max(stands_on_rows ? 1.0 : 0.0) > 0.0;

  if (!factorise(stands_on_rows, kLooseAtStart, abort)) return false;
  if (stands_on_rows || !x.empty()) settle();
  find_violations();
  return true;
}

bool Face::resume(const Abort& abort) {
  if (stale_) {
    violations_.clear();
    if (!factorise(true, kLooseOnResume, abort)) return false;
    walls_.measure();
  } else if (sides_moved_) {
    reseat();
  } else {
    if (cost_moved_) aim(Objective::cost);
    return true;
  }
  if (cost_moved_) aim(Objective::cost);
  settle();
  find_violations();
  return true;
}

// Gives the active walls their new sides, and lets go of those whose side is gone.
void Face::reseat() {
  sides_moved_ = false;
  for (int slot = arms_.face_dimension(); slot < arms_.dimension(); ++slot) {
    Wall& wall = arms_.wall(slot);
    const Stance side = arms_.senses()[slot] < 0.0 ? Stance::on_upper : Stance::on_lower;
    wall = walls_.fetch(wall.id);
    if (std::isinf(side == Stance::on_lower ? wall.lower : wall.upper)) {
      release(slot);
    } else {
      stand(slot, side);
    }
  }
}

// The shortest move that puts the point on every active wall.
void Face::settle() {
  std::ranges::fill(by_slot_, 0.0);
  for (int slot = arms_.face_dimension(); slot < arms_.dimension(); ++slot) {
    const int place = walls_.owned_place(arms_.wall(slot).id);
    if (place >= 0) by_slot_[slot] = active_side(slot) - walls_.value(place);
  }
  walls_.team().sum(by_slot_);
  arms_.write_sum(by_slot_.data(), arms_.dimension(), 1.0, by_coordinate_.data());
  const std::span<double> point = walls_.point();
  vectors_.add_scaled(point.data(), 1.0, by_coordinate_.data(), width_);
  for (int slot = arms_.face_dimension(); slot < arms_.dimension(); ++slot) {
    if (const int id = arms_.wall(slot).id; id < width_) point[id] = active_side(slot);
  }
  walls_.measure();
}

void Face::find_violations() {
  violations_.find(touch_margin(), tolerances_.feasibility);
  arms_.track_feasibility(violations_.any());
  if (violations_.any()) aim(Objective::feasibility);
}

void Face::aim(Objective objective) {
  std::ranges::fill(arms_.slopes(objective), 0.0);
  const bool is_cost = objective == Objective::cost;
  arms_.add_to_objective(objective, is_cost ? cost_.data() : violations_.gradient().data());
  if (is_cost) cost_moved_ = false;
}

// One round of iterative refinement: the slopes are the weights that make the objective out of the
// active normals, and what they leave over is projected again.
void Face::refine_slopes() {
  const std::span<double> slopes = arms_.slopes(objective());
  const std::span<double> rest = by_coordinate_;
  std::ranges::fill(rest, 0.0);
  if (walls_.team().is_leader())
    std::ranges::copy(is_feasible() ? cost() : violations_.gradient(), rest.begin());
  std::ranges::fill(slopes.first(arms_.face_dimension()), 0.0);
  for (int slot = arms_.face_dimension(); slot < arms_.dimension(); ++slot) {
    const int place = walls_.owned_place(arms_.wall(slot).id);
    if (place >= 0 && slopes[slot] != 0.0) walls_.add_normal(place, -slopes[slot], rest.data());
  }
  walls_.team().sum(rest);
  arms_.add_to_objective(objective(), rest.data());
}

void Face::polish() {
  if (perturbed_) {
    load({.sides = true});
    reseat();
    settle();
    tolerances_.perturbation *= kPerturbationDecay;
    if (tolerances_.perturbation <= tolerances_.cushion) tolerances_.perturbation = 0.0;
  } else {
    walls_.measure();
  }
  settle();
  find_violations();
  refine_slopes();
}

void Face::write_unperturbed_point(std::span<double> x) {
  std::ranges::fill(by_slot_, 0.0);
  for (int slot = arms_.face_dimension(); slot < arms_.dimension(); ++slot) {
    const int place = walls_.owned_place(arms_.wall(slot).id);
    if (place < 0) continue;
    by_slot_[slot] = walls_.true_side(place, arms_.senses()[slot] < 0.0) - walls_.value(place);
  }
  walls_.team().sum(by_slot_);
  arms_.write_sum(by_slot_.data(), arms_.dimension(), 1.0, by_coordinate_.data());
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double moved =
        (walls_.point()[j] + by_coordinate_[j]) * walls_.matrix().column_scales()[j];
    x[j] = std::max(std::min(moved, problem_.upper[j]), problem_.lower[j]) + 0.0;
  }
}

}  // namespace smm
