// Reduces a scenario to the core and lifts the answer, as core/simplex/family/reduction.hpp does.
#pragma once

#include "core/lp/sides.hpp"
#include "core/lp/tolerances.hpp"
#include "infer/batch/gpu/tableau.hpp"

namespace smm::gpu {

/// One scenario, whole.
struct ScenarioView {
  const double* cost;
  const double* row_lower;
  const double* row_upper;
  const double* lower;
  const double* upper;
};

template <typename Block>
class Reduction {
 public:
  SMM_KERNEL Reduction(Block& block, const Job& job, const ScenarioView& scenario)
      : block_(block), job_(job), centre_(job.centre), scenario_(scenario) {}

  /// Fills the axes and the core's costs.
  SMM_KERNEL void reduce() {
    block_.each(centre_.columns, [&](int j) { rest(j); });
    block_.each(centre_.rows, [&](int i) { rest(centre_.first_row + i); });
    cost_unit = largest_or_one(load_costs());
    run(centre_.solve.forward, values());
    run(job_.row_sums.forward, values());
    run(centre_.solve.transposed, costs());
    const double of_rows = fill(axis(job_.rows));
    const double of_columns = fill(axis(job_.columns));
    block_.each(job_.columns.size, [&](int j) {
      core_costs()[j] = j < job_.columns.count ? costs()[job_.columns.central_walls[j]] : 0.0;
    });
    value_unit = largest_or_one(greater(of_rows, of_columns));
  }

  /// The solves give the changed walls what the walk has found, but for rounding. That is then
  /// undone, so that what should be on a side or zero is exactly so.
  SMM_KERNEL void lift(double* x, double* duals) {
    solve();
    set_values(axis(job_.columns));
    block_.each(job_.rows.count, [&](int i) { costs()[axis(job_.rows).wall(i)] = 0.0; });
    block_.sync();
    write_point(x);
    write_duals(duals);
    block_.sync();
  }

  /// Writes to the lines what the solves give the central rows and columns beyond the walk.
  SMM_KERNEL void find_residuals() {
    const Axis rows = axis(job_.rows);
    const Axis columns = axis(job_.columns);
    solve();
    run(job_.row_sums.forward, values());
    block_.each(rows.view.count, [&](int i) {
      if (is_basic(rows.wall(i))) values()[rows.wall(i)] -= rows.value(i);
    });
    block_.each(columns.view.count, [&](int j) {
      const int wall = columns.wall(j);
      is_basic(wall) ? values()[wall] -= columns.value(j) : costs()[wall] -= core_costs()[j];
    });
    block_.sync();
    block_.each(rows.view.count,
                [&](int i) { rows.line(i) = values()[rows.view.central_walls[i]]; });
    block_.each(columns.view.count,
                [&](int j) { columns.line(j) = costs()[columns.view.central_walls[j]]; });
  }

  double value_unit = 1.0;  ///< About the largest value on the core,
  double cost_unit = 1.0;   ///< and the largest cost.

 private:
  SMM_KERNEL double* values() const { return job_.values.in(block_.memory); }
  SMM_KERNEL double* costs() const { return job_.costs.in(block_.memory); }
  SMM_KERNEL double* core_costs() const { return job_.core_costs.in(block_.memory); }
  SMM_KERNEL Axis axis(const AxisView& view) const { return {view, block_.memory, block_.shared}; }
  SMM_KERNEL bool is_basic(int wall) const { return centre_.rests[wall] == 0; }

  SMM_KERNEL double largest_or_one(double own) {
    const double largest = block_.max(own);
    return largest > 0.0 ? largest : 1.0;
  }

  SMM_KERNEL void run(const Schedule& schedule, double* vector) {
    for (int level = 0; level < schedule.levels; ++level) {
      const int first = schedule.starts[level];
      block_.each(schedule.starts[level + 1] - first, [&](int k) {
        const Schedule::Sum sum = schedule.sums[first + k];
        const int target = schedule.targets[first + k];
        double value = 0.0;
        for (int t = 0; t < Schedule::kTerms; ++t)
          value =
              std::fma(sum.factors[t], sum.sources[t] >= 0 ? vector[sum.sources[t]] : 0.0, value);
        vector[target] = value;
      });
      block_.sync();
    }
  }

  SMM_KERNEL void set_values(const Axis& of) {
    block_.each(of.view.count, [&](int k) { values()[of.wall(k)] = of.value(k); });
  }

  // With the central factors, for the walk's values and reduced costs.
  SMM_KERNEL void solve() {
    const Axis columns = axis(job_.columns);
    set_values(axis(job_.rows));
    set_values(columns);
    load_costs();
    block_.sync();
    block_.each(columns.view.count, [&](int j) {
      if (is_basic(columns.wall(j))) costs()[columns.wall(j)] -= core_costs()[j];
    });
    block_.sync();
    run(centre_.solve.forward, values());
    run(job_.row_sums.transposed, costs());
    run(centre_.solve.transposed, costs());
  }

  SMM_KERNEL Sides scaled_sides(int wall) const {
    const int row = wall - centre_.first_row;
    const double inverse = centre_.inverse_scales[wall];
    return {(row < 0 ? scenario_.lower[wall] : scenario_.row_lower[row]) * inverse,
            (row < 0 ? scenario_.upper[wall] : scenario_.row_upper[row]) * inverse};
  }

  SMM_KERNEL void rest(int wall) const {
    if (is_basic(wall)) return;
    const auto [lower, upper] = scaled_sides(wall);
    const double side = centre_.rests[wall] > 0 ? upper : lower;
    values()[wall] = std::abs(side) < kFarDistance ? side : lesser(greater(0.0, lower), upper);
  }

  // Returns the largest magnitude that this thread has seen, as does the next.
  SMM_KERNEL double load_costs() {
    double largest = 0.0;
    block_.each(centre_.columns, [&](int j) {
      const double cost = job_.sense * scenario_.cost[j] * centre_.scales[j];
      costs()[j] = cost;
      largest = greater(largest, std::abs(cost));
    });
    block_.each(centre_.rows, [&](int i) { costs()[centre_.first_row + i] = 0.0; });
    return largest;
  }

  // A far bound counts as none. The padding is variables that are fixed at zero.
  SMM_KERNEL double fill(const Axis& to) {
    double largest = 0.0;
    block_.each(to.view.size, [&](int k) {
      const int wall = k < to.view.count ? to.view.central_walls[k] : -1;
      const auto [lower, upper] = wall >= 0 ? scaled_sides(wall) : Sides{0.0, 0.0};
      const double value = wall >= 0 ? values()[wall] : 0.0;
      to.wall(k) = wall;
      to.value(k) = value;
      to.lower(k) = lower > -kFarDistance ? lower : -kInfinity;
      to.upper(k) = upper < kFarDistance ? upper : kInfinity;
      to.weight(k) = wall >= 0 ? to.view.central_weights[k] : 1.0;
      to.pivoted(k) = -1;
      to.line(k) = 0.0;
      largest = greater(largest, std::abs(value));
    });
    return largest;
  }

  SMM_KERNEL void write_point(double* x) {
    block_.each(centre_.columns, [&](int j) {
      const double scaled = values()[j];
      const double value =
          std::abs(scaled) <= kCoreZero * value_unit ? 0.0 : scaled * centre_.scales[j];
      x[j] = lesser(greater(value, scenario_.lower[j]), scenario_.upper[j]);
    });
  }

  // A row that has left the central basis still holds what was taken off its cost.
  SMM_KERNEL void write_duals(double* duals) {
    block_.each(centre_.rows, [&](int i) {
      const int wall = centre_.first_row + i;
      const double scaled = is_basic(wall) ? -costs()[wall] : costs()[wall];
      const bool counts =
          !(std::abs(scaled) <= kCoreZero * cost_unit) &&
          Sides::exists(scaled > 0.0 ? scenario_.row_lower[i] : scenario_.row_upper[i]);
      duals[i] = counts ? job_.sense * scaled * centre_.inverse_scales[wall] : 0.0;
    });
  }

  Block& block_;
  const Job& job_;
  const CentreView& centre_;
  const ScenarioView& scenario_;
};

}  // namespace smm::gpu
