#pragma once

#include <span>

#include "core/lp/row_scan.hpp"
#include "core/lp/row_values.hpp"
#include "core/support/arena.hpp"
#include "core/support/team.hpp"
#include "core/support/vector_kernels.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Checks proofs against the original, unscaled problem. It knows nothing of the walk, and every
/// test fails on NaN. In a team, the problem and the multipliers hold this member's rows.
class ProofChecker {
 public:
  ProofChecker(const Problem& problem, const Team& team, Arena& arena, int threads = 1);

  bool is_feasible(std::span<const double> x);

  /// Whether x is feasible and the duals bound the objective at its value.
  /// Writes cost - matrix' duals to `reduced_costs`. `lenient` allows them more noise.
  bool proves_optimal(std::span<const double> x, std::span<const double> duals,
                      std::span<double> reduced_costs, bool lenient = false);

  /// Whether the rows, summed with these multipliers, ask for more than the bounds can give.
  bool proves_infeasible(std::span<const double> farkas);

  /// Whether the ray improves the objective without ever meeting a row or bound.
  bool is_improving_ray(std::span<const double> ray);

  /// Whether the two sides of some row or column cross by more than rounding.
  bool has_crossing_bounds() const;

  /// Must be told when the matrix changes.
  RowScan& row_scan() { return row_scan_; }
  RowValues& row_values() { return row_values_; }

 private:
  void multiply_transposed(std::span<const double> y, std::span<double> product);
  void measure_columns(std::span<const double> y);
  bool agreed(bool holds) const { return team_.max(holds ? 0.0 : 1.0) == 0.0; }

  const Problem& problem_;
  const Team& team_;
  RowValues row_values_;
  RowScan row_scan_;
  const VectorKernels& kernels_ = vector_kernels();
  std::span<int> row_room_;
  std::span<int> weighted_rows_;         // Those with a multiplier in the last y.
  std::span<const double> activities_;   // matrix * x
  std::span<double> column_products_;    // matrix' * y
  std::span<double> column_magnitudes_;  // |matrix|' * |y|
};

}  // namespace smm
