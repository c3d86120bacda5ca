// The checker's tests of points, and of optimality as far as the rows go.
#include "core/proof/checker.hpp"

#include <algorithm>
#include <functional>

#include "core/lp/row_product.hpp"

namespace smm {
namespace {

using namespace proof;

double size_of(double side) { return std::min(std::abs(side), kHuge); }

}  // namespace

ProofChecker::ProofChecker(const Matrix& matrix, const Scenario& scenario, Arena& arena,
                           double tolerance, int threads, std::optional<double> largest_entry)
    : row_scan_(matrix, scenario,
                largest_entry ? *largest_entry
                              : vector_kernels().bound_magnitudes(matrix.values().data(),
                                                                  matrix.values().size()),
                threads, arena),
      allowance_(Allowance::of(tolerance)),
      sparse_(matrix.is_dense() ? nullptr : &arena.make<SparseActivities>(matrix, arena)),
      doubtful_rows_(arena.reserve<int>(
          matrix.is_dense() ? std::min(matrix.rows(), RowScan::kBlockRows) : matrix.rows())),
      row_room_(arena.reserve<int>(matrix.rows())),
      last_duals_(arena.take<double>(matrix.is_dense() ? 0 : matrix.rows())),
      products_{arena.take<double>(padded(matrix.columns())),
                arena.take<double>(padded(matrix.columns())),
                arena.take<double>(padded(matrix.columns()))},
      exact_products_(arena.take<ExactSum>(matrix.columns())) {}

void ProofChecker::notice_matrix(double largest_entry) {
  row_scan_.notice_matrix(largest_entry);
  if (sparse_ != nullptr) sparse_->forget();
  has_last_duals_ = false;
}

Survey ProofChecker::survey(const LongVector& x) {
  const Survey found{kernels_.survey(scenario_, x.head.data()), row_scan_.largest_entry(), 0.0};
  row_error_ = row_scan_.error_at(found.length);
  round_off_ = round_off_of(found, allowance_);
  violation_ = 0.0;
  return found;
}

RowSides ProofChecker::given_sides() const {
  return given_.lower.empty() ? RowSides{scenario_.row_lower, scenario_.row_upper} : given_;
}

// A miss of any size would reach the rows and the objective unseen, times a big-M or a penalty.
bool ProofChecker::meets_bounds(const LongVector& x, const Survey& found) const {
  if (!std::isfinite(found.length)) return false;
  if (found.is_within_bounds && found.length < kHuge) return true;
  for (std::size_t j = 0; j < x.head.size(); ++j) {
    const double value = x.head[j];
    const auto [lower, upper] = Sides::of_column(scenario_.lower[j], scenario_.upper[j]);
    if (!(lower <= value && value <= upper)) return false;
  }
  return true;
}

// The row's dual, which is that of a minimum, times the slack of the side that it points to; NaN if
// the row is missed. Sums with more care only if the result may be above `enough`.
inline double ProofChecker::row_gap(int i, const LongVector& x, double dual, double enough) {
  const Measure plain = matrix_.is_dense() ? Measure{{row_scan_.value(i, x.head), row_error_}, 0.0}
                                           : measure_row(matrix_.row(i), x.head);
  const double lower = scenario_.row_lower[i];
  const double upper = scenario_.row_upper[i];
  const auto [value, error] = plain.value;
  const double gap =
      dual != 0.0 ? std::abs(dual) * (std::abs(value - (dual > 0.0 ? lower : upper)) + error) : 0.0;
  // A side that is all but met is as large as the value.
  const double allowed =
      std::min(round_off_.most, round_off_.share * (plain.terms + std::abs(value)));
  const double miss = std::max(lower - value, value - upper);
  if (!(miss + error <= allowed && gap <= enough && lower < kHuge && upper > -kHuge))
    return careful_row_gap(i, x, dual, enough);
  violation_ = std::max(violation_, miss);
  return gap;
}

double ProofChecker::careful_row_gap(int i, const LongVector& x, double dual, double enough) {
  const Matrix::Row row = matrix_.row(i);
  const Sides sides = Sides::of_row(scenario_.row_lower[i], scenario_.row_upper[i]);
  const RowTest test{x, round_off_, largest_terms(), enough};
  const auto [gap, miss] = test(row, measure_row(row, x.head), sides, dual);
  violation_ = std::max(violation_, miss);
  return gap;
}

// One vector pass settles most rows.
double ProofChecker::gap_of_sums(const LongVector& x, const RowSums& sums,
                                 std::span<const double> duals, double enough) {
  const double sign = scenario_.sense == Sense::minimize ? 1.0 : -1.0;
  RowGap found =
      kernels_.row_gap(scenario_, sums, round_off_, duals.data(), enough, doubtful_rows_.data());
  violation_ = found.violation;
  for (const int i : doubtful_rows_.first(found.doubtful))
    found.gap += careful_row_gap(i, x, sign * duals[i], enough);
  return found.gap;
}

double ProofChecker::gap_in_rows(const LongVector& x, std::span<const double> duals,
                                 double enough) {
  if (sparse_ != nullptr) {
    sparse_->move_to(x.head);
    return gap_of_sums(
        x, {sparse_->values().data(), sparse_->terms().data(), sparse_->errors().data()}, duals,
        enough);
  }
  const std::span<const int> near = row_scan_.near(x.head, 0.0);
  if (const double* const values = row_scan_.last_values())
    return gap_of_sums(x, {values, nullptr, nullptr, row_error_}, duals, enough);
  const double sign = scenario_.sense == Sense::minimize ? 1.0 : -1.0;
  double gap = 0.0;
  for (const int i : near) {
    if (duals[i] == 0.0) gap += row_gap(i, x, 0.0, enough);
  }
  for (const int i : weighted_rows_) gap += row_gap(i, x, sign * duals[i], enough);
  return gap;
}

bool ProofChecker::is_feasible(std::span<const double> x) {
  const auto within = [](double value, double lower, double upper, double error) {
    return lower - value + error <= kFeasibility * (1.0 + size_of(lower)) &&
           value - upper + error <= kFeasibility * (1.0 + size_of(upper));
  };
  double length = 0.0;
  bool holds = true;
  for (std::size_t j = 0; j < x.size(); ++j) {
    length += std::abs(x[j]);
    holds = holds && within(x[j], scenario_.lower[j], scenario_.upper[j], 0.0);
  }
  const double error = row_scan_.error_at(length);
  const auto meets = [&](int i) {
    const double lower = scenario_.row_lower[i];
    const double upper = scenario_.row_upper[i];
    const double plain = row_scan_.value(i, x);
    if (within(plain, lower, upper, error)) return true;
    if (!within(plain, lower, upper, -error)) return false;
    const Enclosure value = exact_excess(matrix_.row(i), {x});
    return within(value.value, lower, upper, value.error);
  };
  return holds && std::ranges::all_of(row_scan_.near(x, -kFeasibility), meets);
}

bool ProofChecker::proves_feasible(const LongVector& x) {
  const Survey found = survey(x);
  const auto meets = [&](int i) { return row_gap(i, x, 0.0, 0.0) == 0.0; };
  return meets_bounds(x, found) && std::ranges::all_of(row_scan_.near(x.head, 0.0), meets);
}

double ProofChecker::violation(std::span<const double> x) {
  double largest = 0.0;
  for (const int i : row_scan_.near(x, 0.0)) {
    const auto [lower, upper] = Sides::of_row(scenario_.row_lower[i], scenario_.row_upper[i]);
    const double value = row_scan_.value(i, x);
    double miss = std::max(lower - value, value - upper);
    // A long sum's own round-off must not be taken for a miss that matters.
    if (miss > kFeasibility && miss < kInfinity) {
      const double excess = exact_excess(matrix_.row(i), {x}, value < lower ? lower : upper).value;
      miss = value < lower ? -excess : excess;
    }
    largest = std::max(largest, miss);
  }
  return largest;
}

void ProofChecker::write_activities(std::span<const double> x, std::span<double> values) {
  if (sparse_ == nullptr) return row_scan_.write_values(x, values);
  sparse_->move_to(x);
  std::ranges::copy(sparse_->values(), values.begin());
}

double ProofChecker::room(int row, int side, double terms) const {
  const RowSides sides = given_sides();
  const double given = (side < 0 ? sides.lower : sides.upper)[row];
  const double now = (side < 0 ? scenario_.row_lower : scenario_.row_upper)[row];
  return allowance_.at(terms, given, unit_of(matrix_.row(row))) - std::abs(now - given);
}

double ProofChecker::tolerance_left(int row) const {
  const RowSides given = given_sides();
  const auto widened = [](double now, double before) {
    return now != before ? std::abs(now - before) : 0.0;
  };
  return tolerance() - std::max(widened(scenario_.row_lower[row], given.lower[row]),
                                widened(scenario_.row_upper[row], given.upper[row]));
}

bool ProofChecker::is_within_allowances(std::span<const double> x) const {
  bool holds = true;
  for (int i = 0; holds && i < std::ssize(given_.lower); ++i) {
    const Matrix::Row row = matrix_.row(i);
    const auto meets = [&](double given, double now, double sign) {
      if (given == now) return true;
      const Enclosure excess = exact_excess(row, {x}, given);
      const double terms = terms_of(row, x);
      return sign * excess.value <= allowance_.at(terms, given, unit_of(row)) + kFewUlps * terms;
    };
    holds = meets(given_.lower[i], scenario_.row_lower[i], -1.0) &&
            meets(given_.upper[i], scenario_.row_upper[i], 1.0);
  }
  return holds;
}

// Returns the gap that is allowed beside it.
double ProofChecker::take_objective(const LongVector& x, const Survey& found) {
  objective_ = found.objective;
  if (needs_exact_objective(found, static_cast<double>(x.head.size())) || !x.tail.empty())
    objective_ = exact_excess({scenario_.cost}, x).value;
  return allowed_row_gap(objective_);
}

Flaw ProofChecker::find_flaw(const LongVector& x, const LongVector& duals,
                             std::span<double> reduced_costs) {
  Survey found = survey(x);
  const double allowed = take_objective(x, found);
  take_duals(duals.head);
  const double enough = allowed / static_cast<double>(weighted_rows_.size() + 1);
  const double gap = gap_in_rows(x, duals.head, enough);
  if (!meets_bounds(x, found) || !(gap <= allowed)) return Flaw::point;

  found.largest_dual = largest_dual_;
  if (!x.tail.empty()) violation_ = violation(x.head);
  if (rests_on_rounding(x.head, found, products_)) return Flaw::duals;
  if (duals.tail.empty() && duals_hold(x, found, products_, false, reduced_costs))
    return Flaw::none;
  multiply_transposed_exactly(duals, scenario_.cost);
  return duals_hold(x, found, products_, true, reduced_costs) ? Flaw::none : Flaw::duals;
}

Flaw ProofChecker::find_flaw(std::span<const double> x, std::span<const double> duals,
                             const ProofSums& sums, std::span<double> reduced_costs) {
  Survey found = survey({x});
  const double allowed = take_objective({x}, found);
  const double gap = gap_of_sums({x}, sums.rows, duals, allowed / (matrix_.rows() + 1.0));
  if (!meets_bounds({x}, found) || !(gap <= allowed)) return Flaw::point;

  found.largest_dual = vector_kernels().bound_magnitudes(duals.data(), duals.size());
  const bool holds = !rests_on_rounding(x, found, sums.columns) &&
                     duals_hold({x}, found, sums.columns, false, reduced_costs);
  return holds ? Flaw::none : Flaw::duals;
}

bool ProofChecker::sides_cross(int row) const {
  const RowSides given = given_sides();
  const auto [lower, upper] = Sides::of_row(given.lower[row], given.upper[row]);
  if (lower == kInfinity || upper == -kInfinity) return true;
  // The terms are at least the side.
  return lower > upper &&
         lower - upper > allowance_.at(std::abs(lower), lower, unit_of(matrix_.row(row)));
}

bool ProofChecker::has_crossing_sides() const {
  bool crosses =
      !std::ranges::equal(scenario_.lower, scenario_.upper, std::not_fn(Sides::bounds_cross));
  for (int i = 0; i < matrix_.rows(); ++i) crosses = crosses || sides_cross(i);
  return crosses;
}

}  // namespace smm
