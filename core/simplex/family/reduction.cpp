#include "core/simplex/family/reduction.hpp"

#include <algorithm>
#include <cmath>

#include "core/simplex/tolerances.hpp"

namespace smm {

Reduction::Reduction(int rows, int columns, int lanes)
    : lanes_(lanes),
      values_(start(padded(columns) + padded(rows))),
      costs_(values_.size()),
      points_(columns),
      duals_(rows) {}

// A far bound counts as none. If the objective needs it, the scenario gets no proof here.
inline Reduction::Bounds Reduction::bounds(int lane, int wall) const {
  const bool is_row = wall >= central_->first_row();
  const LaneSides& sides = is_row ? rows_ : columns_;
  const int k = is_row ? wall - central_->first_row() : wall;
  const double lower = sides.lower[lane][k] * sides.inverse_scales[k];
  const double upper = sides.upper[lane][k] * sides.inverse_scales[k];
  return {lower > -kFarDistance ? lower : -kInfinity, upper < kFarDistance ? upper : kInfinity};
}

void Reduction::load_costs() {
  cost_units_ = kernels_.load_costs(columns_, given_costs_, senses_, costs_.data());
  for (double& unit : cost_units_) unit = unit > 0.0 ? unit : 1.0;
  std::fill(costs_.begin() + start(central_->first_row()), costs_.end(), 0.0);
}

void Reduction::reduce(const CentralBasis& central, const Core& core,
                       std::span<const Scenario> scenarios) {
  central_ = &central;
  core_ = &core;
  const int first_row = central.first_row();
  columns_ = {central.columns, central.scales.data(), central.inverse_scales.data()};
  rows_ = {central.rows, columns_.scales + first_row, columns_.inverse_scales + first_row};
  for (int lane = 0; lane < lanes_; ++lane) {
    const Scenario& scenario = scenarios[lane];
    columns_.lower[lane] = scenario.lower.data();
    columns_.upper[lane] = scenario.upper.data();
    rows_.lower[lane] = scenario.row_lower.data();
    rows_.upper[lane] = scenario.row_upper.data();
    given_costs_[lane] = scenario.cost.data();
    senses_[lane] = scenario.sense == Sense::minimize ? 1.0 : -1.0;
    value_units_[lane] = 1.0;
    changes_[lane].clear();
    changes_[lane].reserve(core.size());
  }
  kernels_.load_values(columns_, central.rests.data(), values_.data());
  kernels_.load_values(rows_, central.rests.data() + first_row, values_.data() + start(first_row));
  kernels_.substitute(central.solve, values_.data());
  kernels_.substitute(core.row_sums(), values_.data());
  load_costs();
  kernels_.substitute_transposed(central.solve, costs_.data());
  has_all_rows_ = false;
}

void Reduction::write_scenario(int lane, CoreScenario& scenario) const {
  scenario.cost_unit = cost_units_[lane];
  const auto write = [&](const Core::Axis& axis, int number) {
    for (const int wall : axis.walls) {
      const auto [lower, upper] = bounds(lane, wall);
      scenario.values[number] = values_[start(wall) + lane];
      scenario.lower[number] = lower;
      scenario.upper[number] = upper;
      scenario.reduced_costs[number++] = &axis == &core_->rows() ? 0.0 : costs_[start(wall) + lane];
    }
  };
  write(core_->rows(), 0);
  write(core_->columns(), core_->rows().padded_size());
}

void Reduction::take_walk(int lane, const CoreWalk& walk, Status claim) {
  if (claim == Status::infeasible) senses_[lane] = 0.0;
  value_units_[lane] = walk.value_unit;
  std::vector<Change>& changes = changes_[lane];
  const CoreVariables& rows = walk.rows;
  for (int i = 0; i < std::ssize(rows.numbers); ++i) {
    const double multiplier = i == walk.blocked ? walk.blocked_sign : 0.0;
    if (rows.numbers[i] >= rows.size || i == walk.blocked)
      changes.push_back({core_->wall_of(rows.numbers[i]), 0, rows.values[i], multiplier});
  }
  const CoreVariables& columns = walk.columns;
  for (int j = 0; j < std::ssize(columns.numbers); ++j) {
    const int number = columns.numbers[j];
    if (number >= rows.size && columns.values[j] == walk.scenario.values[number]) continue;
    const int wall = core_->wall_of(number);
    changes.push_back({wall, columns.side(j), columns.values[j], walk.reduced_costs[j]});
  }
}

// The solves give the changed walls what the walk has found, but for rounding. That is then undone,
// so that what should be on a side or zero is exactly so.
void Reduction::lift() {
  const auto for_each_change = [this](const auto& visit) {
    for (int lane = 0; lane < lanes_; ++lane) {
      for (const Change& change : changes_[lane]) visit(change, lane);
    }
  };
  const auto set_value = [this](const Change& change, int lane) {
    value(change.wall, lane) = change.value;
  };
  for_each_change(set_value);
  kernels_.substitute(central_->solve, values_.data());
  for_each_change(set_value);

  load_costs();
  for_each_change([this](const Change& change, int lane) {
    if (central_->is_basic(change.wall)) cost(change.wall, lane) -= change.reduced_cost;
  });
  kernels_.substitute_transposed(core_->row_sums(), costs_.data());
  kernels_.substitute_transposed(central_->solve, costs_.data());
  for_each_change(
      [this](const Change& change, int lane) { cost(change.wall, lane) = change.reduced_cost; });

  PerLane<double> value_noise{};
  PerLane<double> cost_noise{};
  PerLane<double> signs{};
  for (int lane = 0; lane < lanes_; ++lane) {
    value_noise[lane] = kCoreZero * value_units_[lane];
    cost_noise[lane] = kCoreZero * cost_units_[lane];
    signs[lane] = senses_[lane] < 0.0 ? -1.0 : 1.0;
  }
  kernels_.store_points(columns_, values_.data(), value_noise, points_.all());
  kernels_.store_duals(rows_, costs_.data() + start(central_->first_row()), cost_noise, signs,
                       duals_.all());
}

std::vector<ChangedWall> Reduction::changed_walls(int lane) const {
  std::vector<ChangedWall> walls;
  for (const Change& change : changes_[lane]) walls.push_back({change.wall, change.side});
  return walls;
}

void Reduction::write_basis(int lane, Basis& basis) const {
  const int first_row = central_->first_row();
  std::copy_n(central_->rests.begin(), basis.columns.size(), basis.columns.begin());
  std::copy_n(central_->rests.begin() + first_row, basis.rows.size(), basis.rows.begin());
  for (const Change& change : changes_[lane])
    (change.wall < first_row ? basis.columns[change.wall] : basis.rows[change.wall - first_row]) =
        change.side;
}

void Reduction::write_slacks(int lane, std::span<double> slacks) {
  if (!std::exchange(has_all_rows_, true))
    kernels_.substitute(central_->basic_rows, values_.data());
  const auto write = [&](int wall) {
    const auto [lower, upper] = bounds(lane, wall);
    const double at = value(wall, lane);
    const double rate = cost(wall, lane);
    const bool is_basic = central_->is_basic(wall);
    const double slack =
        is_basic ? std::min(at - lower, upper - at)
                 : std::min(at < upper ? rate : kInfinity, at > lower ? -rate : kInfinity);
    const double margin = kCoreMargin * (is_basic ? value_units_ : cost_units_)[lane];
    slacks[wall] = std::abs(slack) <= margin ? 0.0 : slack;
  };
  std::ranges::fill(slacks, kInfinity);
  for (int j = 0; j < central_->columns; ++j) write(j);
  for (int i = 0; i < central_->rows; ++i) write(central_->first_row() + i);
}

}  // namespace smm
