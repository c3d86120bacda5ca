#pragma once

#include <cmath>
#include <optional>
#include <span>

#include "core/lp/exact_sum.hpp"
#include "core/lp/proof_kernels.hpp"
#include "core/lp/row_scan.hpp"
#include "core/lp/validation.hpp"
#include "core/support/arena.hpp"
#include "core/support/team.hpp"
#include "smm/problem.hpp"

namespace smm {

/// The two sides of a row or column.
struct Sides {
  /// Those that cross only by rounding change places.
  static Sides of(double lower, double upper) {
    const Sides given{lower, upper};
    return lower <= upper || given.cross() ? given : Sides{upper, lower};
  }
  static bool exists(double side) { return std::abs(side) < kHuge; }

  bool cross() const {
    const double size = std::abs(lower);
    return lower >= kHuge || upper <= -kHuge ||
           lower - upper >
               std::min(proof::kCrossing * size, proof::kFeasibility + proof::kSideRounding * size);
  }

  double lower;
  double upper;
};

/// The part of a proof of optimality that fails. Slack in a row that has a dual is the point's.
enum class Flaw { none, point, duals };

/// Checks proofs against the original, unscaled problem. It knows nothing of the walk, and every
/// test fails on NaN. In a team, the problem and the multipliers hold this member's rows.
///
/// Invariant: a test passes only if it holds in exact arithmetic. Each sum is taken in doubles with
/// a bound on its error, and again without round-off only where that does not settle the test.
class ProofChecker {
 public:
  /// `largest_entry` is a bound on the coefficients, for a caller who has one.
  ProofChecker(const Problem& problem, const Team& team, Arena& arena, int threads = 1,
               std::optional<double> largest_entry = {});

  /// Whether each bound and row is met within kFeasibility * (1 + |side|): enough for a point that
  /// is part of no verdict.
  bool is_feasible(std::span<const double> x);

  /// Whether x is within its bounds, and meets each row as closely as a verdict needs.
  bool proves_feasible(const LongVector& x);

  /// What keeps x from being feasible, or the duals from bounding the objective at its value.
  /// Writes cost - matrix' duals to `reduced_costs`.
  Flaw find_flaw(const LongVector& x, const LongVector& duals, std::span<double> reduced_costs);
  /// At the point of the last proof of optimality, without the constant.
  double proven_objective() const { return objective_; }

  /// Whether the rows, summed with these multipliers, ask for more than the bounds can give.
  bool proves_infeasible(const LongVector& farkas);

  /// Whether the ray improves the objective without ever meeting a row or bound.
  bool is_improving_ray(const LongVector& ray);

  /// Whether the two sides of some row or column cross by more than rounding.
  bool has_crossing_bounds() const;

  /// For a problem that no higher precision can hold: proofs may have the walk's own errors.
  void set_lenient(bool is_lenient) { is_lenient_ = is_lenient; }
  bool is_lenient() const { return is_lenient_; }

  /// Must be told when the matrix or its sides change.
  RowScan& row_scan() { return row_scan_; }

 private:
  // What the tolerances depend on. Both of its own are of the whole team.
  struct Survey : ColumnSurvey {
    double largest_entry;
    double largest_dual;
  };

  struct Measure {
    Enclosure value;
    double terms;
  };

  // Rows and points, in proof.cpp.
  Survey survey(const LongVector& x);
  Measure measure_row(int i, std::span<const double> x) const;
  bool meets_bounds(const LongVector& x, const Survey& found) const;
  double row_gap(int i, const LongVector& x, double dual, double enough) const;
  [[gnu::cold]] double careful_row_gap(int i, const LongVector& x, double dual,
                                       double enough) const;
  double gap_in_rows(const LongVector& x, std::span<const double> duals, double enough);
  bool agreed(bool holds) const { return team_.max(holds ? 0.0 : 1.0) == 0.0; }

  // Columns, in proof_columns.cpp.
  void list_weighted_rows(std::span<const double> y);
  void multiply_transposed(std::span<const double> y);
  void multiply_transposed_exactly(const LongVector& y, std::span<const double> less);
  bool duals_hold(const LongVector& x, const Survey& found, bool has_costs,
                  std::span<double> reduced_costs) const;
  double cancellation(double largest_entry, bool rests_on_noise) const;

  // Contradictions and rays, in proof_rays.cpp.
  bool contradicts(const LongVector& farkas, bool is_exact);

  const Problem& problem_;
  const Team& team_;
  const ProofKernels& kernels_ = proof_kernels();
  RowScan row_scan_;
  bool is_lenient_ = false;

  // Of the last vector x.
  double row_error_ = 0.0;  // A bound on the round-off in any row's value.
  double row_share_ = 0.0;
  double objective_ = 0.0;
  // Of the last multipliers y.
  std::span<int> row_room_;
  std::span<int> weighted_rows_;
  ColumnProducts products_;
  std::span<ExactSum> exact_products_;
};

}  // namespace smm
