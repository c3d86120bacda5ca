// The face between steps: taking in changes of the problem, and clearing rounding.
#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "core/surface/face.hpp"

namespace smm {

void Face::load(const Changes& changes) {
  if (changes.matrix) {
    walls_.load_matrix();
    mark_stale();
  }
  if (changes.matrix || changes.sides) {
    violations_.clear();
    walls_.load_sides();
    perturbed_ = false;
    sides_moved_ = true;
    is_on_face_ = false;
  }
  if (changes.matrix || changes.cost) load_cost();
}

void Face::mark_stale() {
  stage_ = Stage::bounds;
  values_are_old_ = true;
}

void Face::load_cost() {
  const std::span<const double> scales = walls_.matrix().column_scales();
  for (std::size_t j = 0; j < problem_.cost.size(); ++j) cost_[j] = problem_.cost[j] * scales[j];
  cost_scale_ = vectors_.unit_scale(vectors_.dot(cost_.data(), cost_.data(), width_));
  if (problem_.sense == Sense::minimize) cost_scale_ = -cost_scale_;
  for (double& cost : cost_) cost *= cost_scale_;
  cost_moved_ = true;
}

void Face::drop_cost() {
  std::ranges::fill(cost_, 0.0);
  compute_slopes(Objective::cost);
}

double Face::touch_margin() const {
  double largest = 0.0;
  for (const double coordinate : walls_.point()) largest = std::max(largest, std::abs(coordinate));
  return tolerances_.feasibility * walls_.unit() + tolerances_.value_noise * largest;
}

// False for a face that is new, and so has no statuses and the values of the origin.
bool Face::forget_position() {
  violations_.clear();
  if (perturbed_) walls_.load_sides();
  perturbed_ = false;
  if (has_started_) walls_.clear_statuses();
  return std::exchange(has_started_, true);
}

void Face::start_on(const BasisView& basis) {
  forget_position();
  const auto take = [&](int place, std::int8_t side) {
    if (side != 0) walls_.set_status(place, side < 0 ? WallStatus::on_lower : WallStatus::on_upper);
  };
  for (int j = 0; j < walls_.dimension(); ++j) {
    walls_.point()[j] = std::max(std::min(0.0, walls_.upper(j)), walls_.lower(j));
    take(j, basis.columns[j]);
  }
  for (int i = 0; i < std::ssize(basis.rows); ++i) take(width_ + i, basis.rows[i]);
  mark_stale();
  has_active_rows_ = true;
  is_starting_ = is_on_face_ = false;
}

bool Face::leave_far_sides() {
  const double far = far_distance(walls_.unit());
  if (vectors_.largest_magnitude(walls_.point().data(), width_) < far) return false;
  for (int slot = active_.face_dimension(); slot < active_.dimension(); ++slot) {
    if (std::abs(active_.side(slot)) >= far && std::abs(slopes()[slot]) <= tolerances_.slope)
      release(slot);
  }
  for (int j = 0; j < walls_.dimension(); ++j)
    walls_.point()[j] = std::max(std::min(0.0, walls_.upper(j)), walls_.lower(j));
  mark_stale();
  has_active_rows_ = true;
  is_starting_ = is_on_face_ = false;
  return true;
}

void Face::write_basis(Basis& basis) const {
  const auto side_at = [&](int place) {
    return static_cast<std::int8_t>(static_cast<int>(walls_.status(place) == WallStatus::on_upper) -
                                    static_cast<int>(walls_.status(place) == WallStatus::on_lower));
  };
  for (int j = 0; j < walls_.dimension(); ++j) basis.columns[j] = side_at(j);
  for (int i = 0; i < std::ssize(basis.rows); ++i) basis.rows[i] = side_at(width_ + i);
}

void Face::start_at(std::span<const double> x) {
  bool has_moved = forget_position();
  const std::span<double> point = walls_.point();
  for (int j = 0; j < walls_.dimension(); ++j) {
    const double wanted = x.empty() ? 0.0 : x[j] / walls_.matrix().column_scales()[j];
    point[j] = std::max(std::min(wanted, walls_.upper(j)), walls_.lower(j));
    has_moved = has_moved || point[j] != 0.0;
  }
  if (has_moved) walls_.measure();

  const double margin = touch_margin();
  bool touches_rows = false;
  const auto activate_if_touched = [&](int place) {
    const double value = walls_.value(place);
    const double reach = margin + tolerances_.feasibility * std::abs(value);
    const double to_lower = std::abs(value - walls_.lower(place));
    const double to_upper = std::abs(value - walls_.upper(place));
    if (std::min(to_lower, to_upper) > reach && walls_.lower(place) < walls_.upper(place))
      return false;
    walls_.set_status(place, to_lower <= to_upper ? WallStatus::on_lower : WallStatus::on_upper);
    return true;
  };
  for (int j = 0; j < walls_.dimension(); ++j) activate_if_touched(j);
  for (const int place : walls_.list_close(margin, tolerances_.feasibility, places_)) {
    if (place >= width_ && activate_if_touched(place)) touches_rows = true;
  }

  mark_stale();
  values_are_old_ = false;
  is_starting_ = true;
  has_active_rows_ = touches_rows;
  is_on_face_ = !touches_rows && x.empty();
}

bool Face::resume(Budget& budget) {
  const bool must_move = is_stale() || sides_moved_;
  if (is_stale()) {
    violations_.clear();
    if (!factorise(budget)) return false;
  }
  if (sides_moved_) update_active_sides();
  if (cost_moved_) compute_slopes(Objective::cost);
  if (!must_move) return true;
  if (!std::exchange(is_on_face_, false)) move_onto_face();
  find_violations();
  assert(is_consistent());
  return true;
}

// Gives the active walls their new sides, and lets go of those whose side is gone.
void Face::update_active_sides() {
  sides_moved_ = false;
  for (int slot = active_.face_dimension(); slot < active_.dimension(); ++slot) {
    Wall& wall = active_.wall(slot);
    const WallStatus side =
        active_.senses()[slot] < 0.0 ? WallStatus::on_upper : WallStatus::on_lower;
    wall = walls_.wall_at(wall.id);
    if (std::isinf(side == WallStatus::on_lower ? wall.lower : wall.upper)) {
      release(slot);
    } else {
      set_side(slot, side);
    }
  }
}

// The shortest move that changes each active wall's value by gap_at(slot, place).
template <typename Gap>
std::span<const double> Face::shortest_move(const Gap& gap_at) {
  std::ranges::fill(by_slot_, 0.0);
  for (int slot = active_.face_dimension(); slot < active_.dimension(); ++slot)
    by_slot_[slot] = gap_at(slot, active_.wall(slot).id);
  arms_.write_sum(by_slot_.data(), active_.dimension(), 1.0, by_coordinate_.data());
  return by_coordinate_;
}

// Active bounds are met exactly. The rows' values are left as they are.
void Face::shift_point(std::span<const double> move) {
  const std::span<double> point = walls_.point();
  vectors_.add_scaled(point.data(), 1.0, move.data(), width_);
  for (int slot = active_.face_dimension(); slot < active_.dimension(); ++slot) {
    if (const int id = active_.wall(slot).id; id < width_) point[id] = active_.side(slot);
  }
}

void Face::move_onto_face() {
  if (std::exchange(values_are_old_, false)) walls_.measure();
  shift_point(
      shortest_move([&](int slot, int place) { return active_.side(slot) - walls_.value(place); }));
  walls_.measure();
}

void Face::refine_point() {
  const std::span<double> x = scores_.first(walls_.dimension());
  write_point(x);
  shift_point(shortest_move(
      [&](int slot, int place) { return active_.side(slot) - walls_.fresh_value(place, x); }));
}

void Face::find_violations() {
  violations_.find(touch_margin(), tolerances_.feasibility);
  arms_.track_feasibility(violations_.any());
  if (violations_.any()) compute_slopes(Objective::feasibility);
}

void Face::compute_slopes(Objective objective) {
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
  std::ranges::copy(is_feasible() ? cost() : violations_.gradient(), rest.begin());
  std::ranges::fill(slopes.first(active_.face_dimension()), 0.0);
  for (int slot = active_.face_dimension(); slot < active_.dimension(); ++slot) {
    if (slopes[slot] != 0.0) walls_.add_normal(active_.wall(slot).id, -slopes[slot], rest.data());
  }
  arms_.add_to_objective(objective(), rest.data());
}

void Face::refine_all() {
  if (perturbed_) {
    load({.sides = true});
    update_active_sides();
    move_onto_face();
    tolerances_.perturbation *= kPerturbationDecay;
    if (tolerances_.perturbation <= tolerances_.overshoot) tolerances_.perturbation = 0.0;
  } else {
    values_are_old_ = true;
  }
  move_onto_face();
  find_violations();
  refine_slopes();
}

void Face::write_move(std::span<const double> by_row, std::span<double> move) {
  const std::span<const double> scaled = shortest_move([&](int /*slot*/, int place) {
    const int row = walls_.row_of(place);
    return row < 0 ? 0.0 : by_row[row] * walls_.matrix().row_scales()[row];
  });
  for (std::size_t j = 0; j < move.size(); ++j)
    move[j] = scaled[j] * walls_.matrix().column_scales()[j];
}

void Face::write_duals_for(std::span<const double> cost, std::span<double> duals) {
  std::ranges::fill(by_coordinate_, 0.0);
  for (std::size_t j = 0; j < cost.size(); ++j)
    by_coordinate_[j] = cost[j] * walls_.matrix().column_scales()[j];
  const std::span<const double> slopes =
      arms_.pivot_row(width_, {by_coordinate_.first(cost.size())});
  for (int slot = active_.face_dimension(); slot < active_.dimension(); ++slot) {
    const int row = walls_.row_of(active_.wall(slot).id);
    if (row >= 0) duals[row] = slopes[slot] * walls_.matrix().row_scales()[row];
  }
}

void Face::write_unperturbed_point(std::span<double> x) {
  const std::span<const double> move = shortest_move([&](int slot, int place) {
    return walls_.true_side(place, active_.senses()[slot] < 0.0) - walls_.value(place);
  });
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double moved = (walls_.point()[j] + move[j]) * walls_.matrix().column_scales()[j];
    x[j] = std::max(std::min(moved, problem_.upper[j]), problem_.lower[j]) + 0.0;
  }
}

}  // namespace smm
