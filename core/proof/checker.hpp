#pragma once

#include <cmath>
#include <optional>
#include <span>

#include "core/lp/flaw.hpp"
#include "core/lp/row_scan.hpp"
#include "core/lp/sides.hpp"
#include "core/proof/optimality_rule.hpp"
#include "core/proof/sparse_activities.hpp"
#include "core/support/arena.hpp"

namespace smm {

/// A side for each row.
struct RowSides {
  std::span<const double> lower;
  std::span<const double> upper;
};

/// What a Farkas vector shows.
struct Clash {
  /// By about how much the rows demand more than the bounds can give, with an ulp of
  /// their terms to spare. 0 if they do not.
  double gap = 0.0;
  /// Whether that surely exceeds all that is left of the rows' allowances.
  bool is_proof = false;
  /// Whether it would be closed if each of the rows were missed by the whole tolerance.
  bool is_narrow = false;
};

/// Checks proofs against the original, unscaled problem. It knows nothing of the walk, and every
/// test fails on NaN.
///
/// The problem's rows may have been widened. A point must then meet them as they are, but for
/// round-off, and also the given ones within their allowances.
///
/// Invariant: a test passes only if it holds in exact arithmetic. Each sum is taken in doubles with
/// a bound on its error, and again without round-off only where that does not settle the test.
class ProofChecker {
 public:
  /// `largest_entry` is a bound on the coefficients, for a caller who has one.
  ProofChecker(const Matrix& matrix, const Scenario& scenario, Arena& arena, double tolerance,
               int threads = 1, std::optional<double> largest_entry = {});
  ProofChecker(const ProofChecker&) = delete;
  ProofChecker& operator=(const ProofChecker&) = delete;

  /// From now on it checks proofs of another LP of the same matrix.
  void set_scenario(const Scenario& scenario) { row_scan_.set_scenario(scenario); }

  /// The user's sides, while those of the problem are wider. Else empty.
  void set_given_sides(const RowSides& given) { given_ = given; }

  /// Whether each bound and row is met within kFeasibility * (1 + |side|): enough for a point that
  /// is part of no verdict.
  bool is_feasible(std::span<const double> x);

  /// Whether x is within its bounds, and meets each row as closely as a verdict needs.
  bool proves_feasible(const LongVector& x);

  /// What keeps x from being feasible, or the duals from bounding the objective at its value.
  /// Writes cost - matrix' duals to `reduced_costs`.
  Flaw find_flaw(const LongVector& x, const LongVector& duals, std::span<double> reduced_costs);
  /// The same test, with the sums of LaneSums. It does not sum the columns again without round-off,
  /// so it may refuse what the other accepts.
  Flaw find_flaw(std::span<const double> x, std::span<const double> duals, const ProofSums& sums,
                 std::span<double> reduced_costs);
  /// At the point of the last proof of optimality, without the constant.
  double proven_objective() const { return objective_; }

  /// The largest miss of a row by the point of the last proof of optimality.
  double proven_violation() const { return violation_; }
  /// The same for any point.
  double violation(std::span<const double> x);
  /// matrix * x, from what the last proof has left where that serves.
  void write_activities(std::span<const double> x, std::span<double> values);
  /// Whether x misses no widened row by more than its allowance and its own round-off.
  bool is_within_allowances(std::span<const double> x) const;
  /// What is left of the allowance of a row's lower (-1) or upper (1) side, with these terms.
  double room(int row, int side, double terms) const;

  /// What is left of the tolerance for a row, at whichever side has been widened more.
  double tolerance_left(int row) const;
  /// See proof::kLargestTerms.
  double largest_terms() const { return given_.lower.empty() ? proof::kLargestTerms : kInfinity; }
  double tolerance() const { return allowance_.share; }

  /// Sums the rows with these multipliers. The allowances are those at x, the point within the
  /// bounds at which the walk has found them.
  Clash find_clash(const LongVector& farkas, std::span<const double> x);

  /// Whether the ray improves the objective without ever meeting a row or bound.
  bool is_improving_ray(const LongVector& ray);
  /// Whether it would gain nothing if each cost were off by the whole tolerance.
  bool is_narrow_ray(std::span<const double> ray) const;

  /// Whether some row or column has two sides that no value meets, even with their allowance.
  bool has_crossing_sides() const;
  bool sides_cross(int row) const;

  /// To be called whenever the matrix changes, with a bound on its coefficients.
  void notice_matrix(double largest_entry);
  /// Must be told when the sides change.
  RowScan& row_scan() { return row_scan_; }

 private:
  using Survey = proof::Survey;

  // Rows and points, in checker.cpp.
  Survey survey(const LongVector& x);
  double take_objective(const LongVector& x, const Survey& found);
  RowSides given_sides() const;
  bool meets_bounds(const LongVector& x, const Survey& found) const;
  double row_gap(int i, const LongVector& x, double dual, double enough);
  [[gnu::cold]] double careful_row_gap(int i, const LongVector& x, double dual, double enough);
  double gap_of_sums(const LongVector& x, const RowSums& sums, std::span<const double> duals,
                     double enough);
  double gap_in_rows(const LongVector& x, std::span<const double> duals, double enough);

  // Columns, in checker_columns.cpp.
  void take_duals(std::span<const double> duals);
  void list_weighted_rows(std::span<const double> y);
  void multiply_transposed(std::span<const double> y);
  void multiply_transposed_exactly(const LongVector& y, std::span<const double> less);
  bool duals_hold(const LongVector& x, const Survey& found, const ColumnProducts& products,
                  bool has_costs, std::span<double> reduced_costs) const;
  static bool rests_on_rounding(std::span<const double> x, const Survey& found,
                                const ColumnProducts& products);

  // Contradictions and rays, in checker_rays.cpp.
  Clash sum_rows(const LongVector& farkas, std::span<const double> x, bool is_exact);

  const ProofKernels& kernels_ = proof_kernels();
  RowScan row_scan_;
  const Matrix& matrix_ = row_scan_.matrix();
  const Scenario& scenario_ = row_scan_.scenario();
  proof::Allowance allowance_;
  RowSides given_;

  // Of the last vector x.
  SparseActivities* sparse_;  // Null for a dense matrix.
  std::span<int> doubtful_rows_;
  double row_error_ = 0.0;  // A bound on the round-off in any row's value.
  proof::Allowance round_off_{};
  double violation_ = 0.0;
  double objective_ = 0.0;
  // Of the last multipliers y.
  std::span<int> row_room_;
  std::span<int> weighted_rows_;
  double largest_dual_ = 0.0;
  std::span<double> last_duals_;  // Only for a sparse matrix.
  bool has_last_duals_ = false;   // They are y.
  ColumnProducts products_;
  std::span<ExactSum> exact_products_;
};

}  // namespace smm
