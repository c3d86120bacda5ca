// The vertex between walks: computing it anew, and shifting its bounds and costs.
#include <algorithm>
#include <cassert>
#include <cmath>

#include "core/simplex/vertex.hpp"
#include "core/support/random.hpp"

namespace smm {
namespace {

// In the first phase a free variable has a wider box than the others, so that it enters early.
constexpr double kFreeBox = 1000.0;

}  // namespace

void Vertex::notice(const Changes& changes) {
  has_shifted_costs_ = has_shifted_costs_ || changes.matrix || changes.cost;
  if (changes.has_few_sides() && !tableau_.is_dense() && has_values() && !has_shifted_bounds_)
    return move_sides(changes.walls);
  has_shifted_bounds_ = has_shifted_bounds_ || changes.matrix || changes.sides;
}

// On a sparse tableau, where a wall's number is its variable's and its slot's. The basic values
// follow by one solve.
void Vertex::move_sides(std::span<const int> variables) {
  const std::span<double> moves = spare_slots_.first(variables.size());
  double longest = 0.0;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const int v = variables[k];
    const double before = values_[v];
    lower_[v] = variables_.lower[v];
    upper_[v] = variables_.upper[v];
    place(v);
    moves[k] = values_[v] - before;
    longest = std::max(longest, std::abs(moves[k]));
    if (variables_.side[v] != Side::basic) continue;
    const int row = tableau_.row_of(v);
    basic_lower_[row] = lower_[v];
    basic_upper_[row] = upper_[v];
    rank_again(row);
  }
  if (longest > kLongestUpdate * tableau_.unit()) {
    value_state_ = State::stale;
  } else if (longest > 0.0) {
    for (double& move : moves) move /= longest;  // The solve drops what is small beside 1.
    add_to_values(tableau_.combine({moves, variables.data()}), longest);
  }
}

bool Vertex::set_costless(bool is_costless) {
  if (std::exchange(is_costless_, is_costless) == is_costless) return false;
  has_shifted_costs_ = true;
  return true;
}

// The rows' variables have new numbers, so their shifts are lost. The slots get new ones, which
// keep their reduced costs.
void Vertex::take_new_rows() {
  const bool is_boxed = std::exchange(is_boxed_in_, false);
  const bool has_shifts = has_shifted_costs_;
  has_shifted_bounds_ = true;
  restore_bounds();
  if (is_boxed) box_in();
  std::fill(costs_.begin() + tableau_.columns(), costs_.begin() + tableau_.variable_count(), 0.0);
  compute_values(false);
  if (!has_shifts) return;
  std::ranges::copy(reduced_costs_, spare_slots_.begin());
  compute_reduced_costs(false);
  for (int slot = 0; slot < tableau_.slots(); ++slot)
    shift_cost(slot, spare_slots_[slot] - reduced_costs_[slot]);
  mend_signs(is_boxed);
}

bool Vertex::is_far_outside() const {
  for (int row = 0; row < tableau_.rows(); ++row) {
    if (violation(row) > kFarOutside * (tableau_.unit() + std::abs(value(row))) + margin_)
      return true;
  }
  return false;
}

bool Vertex::has_boxed_wrong_signs() const {
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    if (values_[slot] != 0.0 && std::abs(reduced_costs_[slot]) > least_slope_) return true;
  }
  return false;
}

void Vertex::write_unshifted_point(std::span<double> x) {
  write_point(x);
  if (!has_shifted_bounds_) return;
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    const int v = tableau_.slot_variable(slot);
    spare_slots_[slot] =
        std::max(std::min(values_[slot], variables_.upper[v]), variables_.lower[v]);
    if (v < tableau_.columns()) x[v] = spare_slots_[slot] * variables_.scale[v] + 0.0;
  }
  tableau_.solve_values(spare_slots_, spare_rows_, false);
  for (int row = 0; row < tableau_.rows(); ++row) {
    const int v = tableau_.row_variable(row);
    if (v < tableau_.columns()) x[v] = spare_rows_[row] * variables_.scale[v] + 0.0;
  }
}

void Vertex::write_move(std::span<const double> by_row, std::span<double> move) {
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    const int v = tableau_.slot_variable(slot);
    const int row = tableau_.active_user_row(v);
    spare_slots_[slot] = row < 0 ? 0.0 : by_row[row] / variables_.scale[v];
  }
  tableau_.solve_values(spare_slots_, spare_rows_, false);
  tableau_.write_point(spare_slots_, spare_rows_, move);
}

void Vertex::write_duals_for(std::span<const double> costs, std::span<double> scratch,
                             std::span<double> duals) {
  for (int v = 0; v < tableau_.variable_count(); ++v)
    scratch[v] = v < tableau_.columns() ? costs[v] * variables_.scale[v] : 0.0;
  tableau_.solve_reduced_costs(scratch, spare_slots_, false);
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    const int v = tableau_.slot_variable(slot);
    if (const int row = tableau_.active_user_row(v); row >= 0)
      duals[row] = spare_slots_[slot] / variables_.scale[v];
  }
}

bool Vertex::leave_far_sides() {
  const double far = tableau_.far();
  if (vectors_.largest_magnitude(values_.data(), padded(tableau_.slots())) < far) return false;
  bool has_left = false;
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    if (std::abs(values_[slot]) < far || std::abs(reduced_costs_[slot]) > least_slope_) continue;
    const int v = tableau_.slot_variable(slot);
    const double before = values_[slot];
    variables_.loose_value[v] = 0.0;
    variables_.side[v] = tableau_.resting_side(v);
    place(slot);
    has_left = has_left || values_[slot] != before;
  }
  if (has_left) value_state_ = State::stale;
  return has_left;
}

void Vertex::restore_bounds() {
  const int count = tableau_.variable_count();
  if (std::exchange(has_shifted_bounds_, false)) {
    std::copy_n(variables_.lower.begin(), count, lower_.begin());
    std::copy_n(variables_.upper.begin(), count, upper_.begin());
    value_state_ = State::stale;
  }
  if (!std::exchange(is_boxed_in_, false)) return;
  for (int v = 0; v < count; ++v) {
    Side& side = variables_.side[v];
    if (side != Side::basic && (side == Side::lower ? -lower_[v] : upper_[v]) >= tableau_.far())
      side = tableau_.resting_side(v);
  }
}

void Vertex::restore() {
  restore_bounds();
  const int count = tableau_.variable_count();
  if (std::exchange(has_shifted_costs_, false)) {
    std::copy_n(variables_.cost.begin(), count, costs_.begin());
    if (is_costless_) std::fill_n(costs_.begin(), count, 0.0);
    cost_state_ = State::stale;
  }
}

bool Vertex::refresh(Budget& budget, bool refines) {
  const State wanted = refines ? State::refined : State::updated;
  do {
    if (tableau_.is_stale()) {
      if (!tableau_.factorise(budget)) return false;
      value_state_ = cost_state_ = State::stale;
    }
    if (cost_state_ < wanted) compute_reduced_costs(refines);
    if (value_state_ < wanted) compute_values(refines);
  } while (tableau_.is_stale());

  const double margin = tolerances_.feasibility * std::min(tableau_.unit(), 1.0) +
                        tolerances_.value_noise * largest_value_;
  if (std::exchange(margin_, margin) != margin) std::ranges::fill(is_block_ranked_, 0);
  least_slope_ = tolerances_.slope + tolerances_.dual_noise * largest_dual_;
  assert(is_consistent());
  return true;
}

void Vertex::compute_values(bool refines) {
  const int rows = tableau_.rows();
  const int slots = tableau_.slots();
  if (value_state_ == State::stale) {
    place_all();
    for (int slot = slots; slot < padded(slots); ++slot) values_[slot] = moves_[slot] = 0.0;
    for (int row = 0; row < rows; ++row) {
      basic_lower_[row] = lower_[tableau_.row_variable(row)];
      basic_upper_[row] = upper_[tableau_.row_variable(row)];
    }
    for (int row = rows; row < padded(rows); ++row)
      basic_values_[row] = basic_lower_[row] = basic_upper_[row] = 0.0;
  }
  tableau_.solve_values(values_, basic_values_, refines);
  largest_value_ = vectors_.largest_magnitude(basic_values_.data(), padded(rows));
  std::ranges::fill(is_block_ranked_, 0);
  value_state_ = refines ? State::refined : State::updated;
}

void Vertex::compute_reduced_costs(bool refines) {
  const int slots = tableau_.slots();
  tableau_.solve_reduced_costs(costs_, reduced_costs_, refines);
  for (int slot = slots; slot < padded(slots); ++slot) reduced_costs_[slot] = 0.0;
  largest_dual_ = 0.0;
  for (int slot = tableau_.is_dense() ? 0 : tableau_.columns(); slot < slots; ++slot) {
    const bool is_row = tableau_.slot_variable(slot) >= tableau_.columns();
    largest_dual_ = std::max(largest_dual_, is_row ? std::abs(reduced_costs_[slot]) : 0.0);
  }
  cost_state_ = refines ? State::refined : State::updated;
}

// How fast the cost falls if the slot's variable moves.
double Vertex::gain_at(int slot) const {
  return moves_[slot] == kEitherWay ? std::abs(reduced_costs_[slot])
                                    : -moves_[slot] * reduced_costs_[slot];
}

bool Vertex::can_flip(int slot) const {
  const int v = tableau_.slot_variable(slot);
  return (reduced_costs_[slot] < 0.0 ? upper_[v] : -lower_[v]) < tableau_.far();
}

Vertex::WrongSigns Vertex::count_wrong_signs() const {
  WrongSigns wrong;
  if (!kernels_.has_rising(reduced_costs_.data(), moves_.data(), least_slope_,
                           padded(tableau_.slots())))
    return wrong;
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    if (!(gain_at(slot) > least_slope_)) continue;
    ++wrong.all;
    wrong.unbounded += can_flip(slot) ? 0 : 1;
  }
  return wrong;
}

void Vertex::mend_signs(bool flips) {
  Random random(clock_);
  bool has_flipped = false;
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    if (!(gain_at(slot) > least_slope_)) continue;
    const double cost = reduced_costs_[slot];
    if (flips && can_flip(slot)) {
      flip(slot, -cost);
      has_flipped = true;
    } else {
      shift_cost_to(slot, tolerances_.perturbation * random.uniform(1.0, 2.0));
    }
  }
  if (has_flipped) compute_values(false);
}

void Vertex::box_in() {
  const double unit = std::min(tableau_.unit(), 1.0);
  const double far = tableau_.far();
  for (int v = 0; v < tableau_.variable_count(); ++v) {
    const bool falls = lower_[v] <= -far;
    const bool rises = upper_[v] >= far;
    const double reach = falls && rises ? kFreeBox * unit : unit;
    lower_[v] = falls ? -reach : 0.0;
    upper_[v] = rises ? reach : 0.0;
    variables_.loose_value[v] = 0.0;
  }
  has_shifted_bounds_ = is_boxed_in_ = true;
  value_state_ = State::stale;
}

// Gives it that size and its right sign.
void Vertex::shift_cost_to(int slot, double size) {
  if (moves_[slot] == 0.0) return;
  const double move = moves_[slot] == kEitherWay ? 0.0 : moves_[slot];
  shift_cost(slot, move * size - reduced_costs_[slot]);
}

void Vertex::level_costs() {
  Random random(clock_);
  for (int slot = 0; slot < tableau_.slots(); ++slot) shift_cost_to(slot, random.uniform(1.0, 2.0));
}

void Vertex::aim_costs(std::span<const double> multipliers) {
  Random random(clock_);
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    const int v = tableau_.slot_variable(slot);
    const double size =
        multipliers[tableau_.user_wall(v)] * variables_.scale[v] / std::abs(tableau_.cost_unit());
    // Whatever the guess says, the shift stays finite.
    shift_cost_to(slot, (size < kPenalty ? size : kPenalty) +
                            tolerances_.perturbation * random.uniform(1.0, 2.0));
  }
}

void Vertex::keep_sides(std::span<const char> is_sure) {
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    const int v = tableau_.slot_variable(slot);
    if (gain_at(slot) > least_slope_ && (v >= tableau_.columns() || is_sure[v] != 0))
      shift_cost_to(slot, gain_at(slot));
  }
}

void Vertex::perturb_costs() {
  Random random(clock_);
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    if (moves_[slot] == 0.0 || moves_[slot] == kEitherWay) continue;
    const double size = 1.0 + std::min(std::abs(costs_[tableau_.slot_variable(slot)]), kPenalty);
    shift_cost(slot, moves_[slot] * tolerances_.perturbation * size * random.uniform(1.0, 2.0));
  }
}

void Vertex::perturb_bounds() {
  Random random(clock_);
  for (int row = 0; row < tableau_.rows(); ++row) {
    const int v = tableau_.row_variable(row);
    const double share = tolerances_.perturbation * random.uniform(1.0, 2.0);
    if (lower_[v] >= upper_[v]) continue;
    basic_lower_[row] = lower_[v] -= share * (tableau_.unit() + std::abs(lower_[v]));
    basic_upper_[row] = upper_[v] += share * (tableau_.unit() + std::abs(upper_[v]));
  }
  has_shifted_bounds_ = true;
}

void Vertex::forget_edge_weights() {
  std::fill_n(edge_weights_.begin(), padded(tableau_.slots()), 1.0);
}

}  // namespace smm
