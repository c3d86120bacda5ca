// The checker's tests of points, and of optimality as far as the rows go.
#include "core/lp/proof.hpp"

#include <algorithm>
#include <limits>

namespace smm {
namespace {

using namespace proof;

// An objective whose plain sum may be off by more than this share of the gap is summed exactly.
constexpr double kObjectiveShare = 1e-3;
// Fewer than one row in this many.
constexpr int kFewWeighted = 4;

double size_of(double side) { return std::min(std::abs(side), kHuge); }

}  // namespace

ProofChecker::ProofChecker(const Problem& problem, const Team& team, Arena& arena, int threads,
                           std::optional<double> largest_entry)
    : problem_(problem),
      team_(team),
      row_scan_(problem,
                largest_entry ? *largest_entry
                              : kernels_.bound_magnitudes(problem.matrix.values().data(),
                                                          problem.matrix.values().size()),
                threads, arena),
      row_room_(arena.reserve<int>(problem.matrix.rows())),
      products_{arena.take<double>(padded(problem.matrix.columns())),
                arena.take<double>(padded(problem.matrix.columns())),
                arena.take<double>(padded(problem.matrix.columns()))},
      exact_products_(arena.take<ExactSum>(problem.matrix.columns())) {}

ProofChecker::Survey ProofChecker::survey(const LongVector& x) {
  const Survey found{kernels_.survey(problem_, x.head.data()), team_.max(row_scan_.largest_entry()),
                     0.0};
  row_error_ = row_scan_.error_at(found.length);
  row_share_ = share_of_terms(
      std::max(found.largest_entry, found.largest_cost / std::max(found.least_cost, 1.0)));
  return found;
}

ProofChecker::Measure ProofChecker::measure_row(int i, std::span<const double> x) const {
  const Matrix::Row row = problem_.matrix.row(i);
  double value = 0.0;
  double terms = 0.0;
  for (std::size_t k = 0; k < row.values.size(); ++k) {
    const double term = row.values[k] * x[row.column(k)];
    value += term;
    terms += std::abs(term);
  }
  return {{value, kRounding * static_cast<double>(row.values.size()) * terms}, terms};
}

// A tail may pass a bound by its rounding. A miss of any other size would reach the rows and the
// objective unseen, times a big-M or a penalty.
bool ProofChecker::meets_bounds(const LongVector& x, const Survey& found) const {
  if (!std::isfinite(found.length)) return false;
  if (found.is_within_bounds) return true;
  for (std::size_t j = 0; j < x.head.size(); ++j) {
    const double value = x.head[j];
    const auto [lower, upper] = Sides::of(problem_.lower[j], problem_.upper[j]);
    if (!(lower - value <= kSideRounding * size_of(lower) &&
          value - upper <= kSideRounding * size_of(upper)))
      return false;
  }
  return true;
}

// The row's dual, which is that of a minimum, times the slack of the side that it points to; NaN if
// the row is missed. Sums with more care only if the result may be above `enough`.
inline double ProofChecker::row_gap(int i, const LongVector& x, double dual, double enough) const {
  const Measure plain = problem_.matrix.is_dense()
                            ? Measure{{row_scan_.value(i, x.head), row_error_}, 0.0}
                            : measure_row(i, x.head);
  const double lower = problem_.row_lower[i];
  const double upper = problem_.row_upper[i];
  const auto [value, error] = plain.value;
  const double gap =
      dual != 0.0 ? std::abs(dual) * (std::abs(value - (dual > 0.0 ? lower : upper)) + error) : 0.0;
  // A side that is all but met is as large as the value.
  const double allowed =
      std::min(kFeasibility, row_share_ * (plain.terms + std::abs(value) + kLeastTerms));
  if (std::max(lower - value, value - upper) + error <= allowed && gap <= enough) return gap;
  return careful_row_gap(i, x, dual, enough);
}

double ProofChecker::careful_row_gap(int i, const LongVector& x, double dual, double enough) const {
  const Sides sides = Sides::of(problem_.row_lower[i], problem_.row_upper[i]);
  const double side_share = is_lenient_ ? kFeasibility : kSideRounding;
  const double least_miss = is_lenient_ ? kFeasibility : x.tail.empty() ? 0.0 : kNoise;
  double gap = 0.0;
  const auto passes = [&](Enclosure over_lower, Enclosure over_upper, double terms) {
    const auto allowed = [&](double side) {
      const double share = row_share_ * (terms + size_of(side) + kLeastTerms);
      return std::clamp(share, least_miss, kFeasibility) + side_share * size_of(side);
    };
    if (dual != 0.0) {
      const Enclosure slack = dual > 0.0 ? over_lower : over_upper;
      // With a tail, a miss is not the walk's round-off but what the data leaves no way round.
      const double inside = dual > 0.0 ? slack.most() : -slack.least();
      gap = std::abs(dual) * (x.tail.empty() ? slack.largest_magnitude() : std::max(inside, 0.0));
    }
    return (over_lower.least() >= 0.0 || -over_lower.least() <= allowed(sides.lower)) &&
           (over_upper.most() <= 0.0 || over_upper.most() <= allowed(sides.upper));
  };

  const Measure plain = measure_row(i, x.head);
  const auto [value, error] = plain.value;
  if (passes({value - sides.lower, error}, {value - sides.upper, error}, plain.terms) &&
      gap <= enough)
    return gap;
  const auto exactly = [&](double side) {
    const Enclosure excess{plain.value.value - side, plain.value.error};
    return std::abs(excess.value) > 2.0 * excess.error
               ? excess
               : exact_excess(problem_.matrix.row(i), x, side);
  };
  if (passes(exactly(sides.lower), exactly(sides.upper), plain.terms)) return gap;
  return std::numeric_limits<double>::quiet_NaN();
}

double ProofChecker::gap_in_rows(const LongVector& x, std::span<const double> duals,
                                 double enough) {
  const double sign = problem_.sense == Sense::minimize ? 1.0 : -1.0;
  const int rows = problem_.matrix.rows();
  double gap = 0.0;
  // Where so many sparse rows need a look in any case, a scan would only read them twice.
  if (!problem_.matrix.is_dense() && kFewWeighted * std::ssize(weighted_rows_) > rows) {
    for (int i = 0; i < rows; ++i) gap += row_gap(i, x, sign * duals[i], enough);
    return gap;
  }
  const std::span<const int> near = row_scan_.near(x.head, 0.0);
  if (const double* const values = row_scan_.last_values()) {
    const double plain = kernels_.row_gap(problem_, values, row_error_, row_share_, duals.data());
    if (plain <= enough) return plain;
  }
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
    holds = holds && within(x[j], problem_.lower[j], problem_.upper[j], 0.0);
  }
  const double error = row_scan_.error_at(length);
  const auto meets = [&](int i) {
    const double lower = problem_.row_lower[i];
    const double upper = problem_.row_upper[i];
    const double plain = row_scan_.value(i, x);
    if (within(plain, lower, upper, error)) return true;
    if (!within(plain, lower, upper, -error)) return false;
    const Enclosure value = exact_excess(problem_.matrix.row(i), {x});
    return within(value.value, lower, upper, value.error);
  };
  return agreed(holds && std::ranges::all_of(row_scan_.near(x, -kFeasibility), meets));
}

bool ProofChecker::proves_feasible(const LongVector& x) {
  const Survey found = survey(x);
  const auto meets = [&](int i) { return row_gap(i, x, 0.0, 0.0) == 0.0; };
  return agreed(meets_bounds(x, found) && std::ranges::all_of(row_scan_.near(x.head, 0.0), meets));
}

Flaw ProofChecker::find_flaw(const LongVector& x, const LongVector& duals,
                             std::span<double> reduced_costs) {
  Survey found = survey(x);
  objective_ = found.objective;
  const double error = kRounding * static_cast<double>(x.head.size()) * found.objective_terms;
  if (error > kObjectiveShare * kGap * (1.0 + std::abs(objective_)) || !x.tail.empty())
    objective_ = exact_excess({problem_.cost}, x).value;
  const double allowed = kGap * (1.0 + std::abs(objective_));

  list_weighted_rows(duals.head);
  const double enough = allowed / (static_cast<double>(weighted_rows_.size() + 1) * team_.size());
  const double gap = team_.sum(gap_in_rows(x, duals.head, enough));
  if (!meets_bounds(x, found) || !(gap <= allowed)) return Flaw::point;

  for (const int i : weighted_rows_)
    found.largest_dual = std::max(found.largest_dual, std::abs(duals.head[i]));
  found.largest_dual = team_.max(found.largest_dual);
  multiply_transposed(duals.head);
  if (duals.tail.empty() && duals_hold(x, found, false, reduced_costs)) return Flaw::none;
  multiply_transposed_exactly(duals, problem_.cost);
  return duals_hold(x, found, true, reduced_costs) ? Flaw::none : Flaw::duals;
}

bool ProofChecker::has_crossing_bounds() const {
  const auto cross = [](std::span<const double> lower, std::span<const double> upper) {
    return !std::ranges::equal(lower, upper, [](double low, double high) {
      return !Sides{low, high}.cross();
    });
  };
  return !agreed(!cross(problem_.lower, problem_.upper) &&
                 !cross(problem_.row_lower, problem_.row_upper));
}

}  // namespace smm
