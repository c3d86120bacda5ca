#pragma once

#include <cstddef>
#include <span>

#include "core/lp/scenario.hpp"
#include "core/proof/tolerances.hpp"
#include "core/support/instruction_set.hpp"

namespace smm {

/// What one pass over a vector, the costs and the bounds finds.
struct ColumnSurvey {
  double length;  ///< The sum of the vector's magnitudes.
  double objective;
  double objective_terms;
  double least_cost;  ///< That is not zero, if there is one.
  double largest_cost;
  bool is_within_bounds;
};

/// The columns' products with some multipliers, and what went into them. All are padded.
struct ColumnProducts {
  std::span<double> values;
  std::span<double> errors;  ///< Bounds on their round-off.
  std::span<double> terms;   ///< The sums of the magnitudes.
};

/// A reduced cost is zero below `share` of its terms, but no more than `most`, plus the noise.
struct ZeroCost {
  double share;
  double most;
  double noise;
};

/// The values of all rows, with the sums of their terms and bounds on their round-off.
struct RowSums {
  const double* values;
  const double* terms;   ///< Null for 0.
  const double* errors;  ///< Null if `error` bounds them all.
  double error = 0.0;
};

/// All that a proof of optimality needs from the matrix.
struct ProofSums {
  RowSums rows;            ///< At the point.
  ColumnProducts columns;  ///< With the duals.
};

struct RowGap {
  double gap;
  double violation;  ///< The largest miss of a side.
  int doubtful;      ///< How many rows count in neither.
};

/// The passes of the proof checker, compiled for each width of vector.
struct ProofKernels {
  /// Writes the positions of the nonzeros, which are taken to be few, and returns their end.
  int* (*list_nonzeros)(const double* values, int begin, int end, int* list);
  /// For the listed rows of a matrix stored row after row: products = matrix' y, and
  /// their errors and terms.
  void (*multiply_transposed)(const double* matrix, int columns, std::span<const int> rows,
                              const double* y, double error_share, const ColumnProducts& products);
  ColumnSurvey (*survey)(const Scenario& scenario, const double* x);
  /// The sum of each dual times the slack of the side that it points to. It leaves out, and lists
  /// in `doubtful`, the rows that may miss a side by more than is allowed, or whose part is above
  /// `enough`.
  RowGap (*row_gap)(const Scenario& scenario, const RowSums& sums,
                    const proof::Allowance& allowance, const double* duals, double enough,
                    int* doubtful);
  /// The sum of each reduced cost that is not zero, times the slack of the bound that it points to.
  /// They are `cost_share` of the costs less the products, and are written too. The tail may be
  /// null.
  double (*column_gap)(const Scenario& scenario, const double* x, const double* tail,
                       const ColumnProducts& products, double cost_share, const ZeroCost& zero,
                       double* reduced_costs);
};

const ProofKernels& proof_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
