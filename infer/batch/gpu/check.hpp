// ProofChecker's test of an optimum on the user's own problem, by a block of threads. Every test
// fails on NaN.
#pragma once

#include "core/proof/optimality_rule.hpp"
#include "infer/batch/gpu/reduction.hpp"

namespace smm::gpu {

template <typename Block>
class Check {
 public:
  SMM_KERNEL Check(Block& block, const Job& job, const ScenarioView& scenario, const double* x,
                   const double* duals)
      : block_(block),
        job_(job),
        scenario_(scenario),
        x_(x, job.centre.columns),
        duals_(duals, job.centre.rows) {}

  /// Writes the two vectors too, unless they are null.
  SMM_KERNEL bool proves_optimal(double* activities, double* reduced_costs) {
    const proof::Survey found = survey();
    if (!found.is_within_bounds || !(found.length < kHuge)) return false;
    objective = proof::needs_exact_objective(found, block_.additions(job_.centre.columns))
                    ? exact_excess({{scenario_.cost, x_.size()}}, {x_}).value
                    : found.objective;
    return rows_hold(found, activities) && columns_hold(found, reduced_costs);
  }

  double objective = 0.0;

 private:
  SMM_KERNEL static Matrix::Row line_of(const Lines& lines, int k) {
    const int start = lines.starts[k];
    return {{lines.values + start, lines.values + lines.starts[k + 1]}, lines.indices + start};
  }

  SMM_KERNEL proof::Survey survey() {
    proof::Survey own{{0.0, 0.0, 0.0, kHuge, 0.0, true}, job_.centre.largest_entry, 0.0};
    block_.each(job_.centre.columns, [&](int j) {
      const double cost = scenario_.cost[j];
      own.length += std::abs(x_[j]);
      own.objective += cost * x_[j];
      own.objective_terms += std::abs(cost * x_[j]);
      own.least_cost = lesser(own.least_cost, cost != 0.0 ? std::abs(cost) : kHuge);
      own.largest_cost = greater(own.largest_cost, std::abs(cost));
      own.is_within_bounds &= scenario_.lower[j] <= x_[j] && x_[j] <= scenario_.upper[j];
    });
    block_.each(job_.centre.rows,
                [&](int i) { own.largest_dual = greater(own.largest_dual, std::abs(duals_[i])); });
    return {{block_.sum(own.length), block_.sum(own.objective), block_.sum(own.objective_terms),
             -block_.max(-own.least_cost), block_.max(own.largest_cost),
             block_.max(own.is_within_bounds ? 0.0 : 1.0) == 0.0},
            own.largest_entry,
            block_.max(own.largest_dual)};
  }

  SMM_KERNEL bool rows_hold(const proof::Survey& found, double* activities) {
    const double allowed = proof::allowed_row_gap(objective);
    const proof::RowTest test{{x_},
                              proof::round_off_of(found, job_.allowance),
                              proof::kLargestTerms,
                              allowed / (job_.centre.rows + 1.0)};
    double gap = 0.0;
    block_.each(job_.centre.rows, [&](int i) {
      const Matrix::Row row = line_of(job_.centre.by_rows, i);
      const Sides sides = Sides::of_row(scenario_.row_lower[i], scenario_.row_upper[i]);
      const proof::Measure plain = proof::measure_row(row, x_);
      if (activities != nullptr) activities[i] = plain.value.value;
      gap += test(row, plain, sides, job_.sense * duals_[i]).gap;
    });
    return block_.sum(gap) <= allowed;
  }

  // As ProofKernels::column_gap, one column at a time.
  SMM_KERNEL bool columns_hold(const proof::Survey& found, double* reduced_costs) {
    const ZeroCost zero = proof::zero_cost_of(found);
    double gap = 0.0;
    double all_terms = 0.0;
    block_.each(job_.centre.columns, [&](int j) {
      const double cost = scenario_.cost[j];
      const auto [product, terms] = proof::measure_row(line_of(job_.centre.by_columns, j), duals_);
      const double reduced = cost - product.value + 0.0;  // Not -0.
      if (reduced_costs != nullptr) reduced_costs[j] = reduced;
      all_terms += terms * std::abs(x_[j]);
      const double noise =
          cost != 0.0 ? lesser(proof::kOwnCostShare * std::abs(cost), zero.noise) : zero.noise;
      const double least = lesser(zero.share * (terms + std::abs(cost)), zero.most) + noise;
      const auto add = [&](double rate, double side) {
        if (!(rate <= least))
          gap += Sides::exists(side) ? rate * std::abs(x_[j] - side) : kInfinity;
      };
      add(product.error + job_.sense * reduced, scenario_.lower[j]);
      add(product.error - job_.sense * reduced, scenario_.upper[j]);
    });
    return block_.sum(gap) <= proof::allowed_column_gap(found, objective) &&
           !proof::rests_on_rounding(found, block_.sum(all_terms));
  }

  Block& block_;
  const Job& job_;
  const ScenarioView& scenario_;
  std::span<const double> x_;
  std::span<const double> duals_;
};

}  // namespace smm::gpu
