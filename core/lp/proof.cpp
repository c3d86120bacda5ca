#include "core/lp/proof.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/proof_tolerances.hpp"
#include "core/lp/row_product.hpp"
#include "core/lp/validation.hpp"

namespace smm {
namespace {

using namespace proof;

bool exists(double side) { return std::abs(side) < kHuge; }

double magnitude(const Matrix::Row& row, std::span<const double> x) {
  double sum = 0.0;
  for (std::size_t k = 0; k < row.values.size(); ++k)
    sum += std::abs(row.values[k] * x[row.column(k)]);
  return sum;
}

// By how much a value misses its sides beyond the tolerance; not positive if it is within.
double miss(double value, double lower, double upper) {
  const auto allowance = [](double side) {
    return kFeasibility * (1.0 + std::min(std::abs(side), kHuge));
  };
  return std::max(lower - value - allowance(lower), value - upper - allowance(upper));
}

bool cross(std::span<const double> lower, std::span<const double> upper) {
  for (std::size_t i = 0; i < lower.size(); ++i) {
    if (lower[i] >= kHuge || upper[i] <= -kHuge) return true;
    if (lower[i] > upper[i] && lower[i] - upper[i] > kCrossing * std::abs(lower[i])) return true;
  }
  return false;
}

}  // namespace

ProofChecker::ProofChecker(const Problem& problem, const Team& team, Arena& arena, int threads)
    : problem_(problem),
      team_(team),
      row_values_(problem.matrix, threads, arena),
      row_scan_(problem, threads, arena),
      row_room_(arena.take<int>(problem.matrix.rows())),
      column_products_(arena.take<double>(problem.matrix.columns())),
      column_magnitudes_(arena.take<double>(problem.matrix.columns())) {}

void ProofChecker::multiply_transposed(std::span<const double> y, std::span<double> product) {
  const Matrix& matrix = problem_.matrix;
  std::size_t count = 0;
  for (int i = 0; i < matrix.rows(); ++i) {
    row_room_[count] = i;
    count += y[i] != 0.0 ? 1 : 0;
  }
  weighted_rows_ = row_room_.first(count);

  std::ranges::fill(product, 0.0);
  for (const int i : weighted_rows_) {
    const Matrix::Row row = matrix.row(i);
    if (matrix.is_dense()) {
      kernels_.add_scaled(product.data(), y[i], row.values.data(), matrix.columns());
      continue;
    }
    for (std::size_t k = 0; k < row.values.size(); ++k)
      product[row.columns[k]] += y[i] * row.values[k];
  }
  team_.sum(product);
}

void ProofChecker::measure_columns(std::span<const double> y) {
  std::ranges::fill(column_magnitudes_, 0.0);
  for (const int i : weighted_rows_) {
    const Matrix::Row row = problem_.matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      column_magnitudes_[row.column(k)] += std::abs(y[i] * row.values[k]);
    }
  }
  team_.sum(column_magnitudes_);
}

bool ProofChecker::is_feasible(std::span<const double> x) {
  activities_ = row_values_.at(x);
  const auto within = [&](std::span<const double> values, const std::vector<double>& lower,
                          const std::vector<double>& upper, bool are_rows) {
    const int size = static_cast<int>(values.size());
    if (kernels_.all_between(values.data(), lower.data(), upper.data(), size, kFeasibility))
      return true;
    for (int i = 0; i < size; ++i) {
      const double rounding = are_rows ? kRounding * magnitude(problem_.matrix.row(i), x) : 0.0;
      if (!std::isfinite(values[i]) || miss(values[i], lower[i], upper[i]) > rounding) return false;
    }
    return true;
  };
  return agreed(within(x, problem_.lower, problem_.upper, false) &&
                within(activities_, problem_.row_lower, problem_.row_upper, true));
}

bool ProofChecker::proves_optimal(std::span<const double> x, std::span<const double> duals,
                                  std::span<double> reduced_costs, bool lenient) {
  if (!is_feasible(x)) return false;
  multiply_transposed(duals, reduced_costs);
  double largest_cost = 0.0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    reduced_costs[j] = problem_.cost[j] - reduced_costs[j];
    largest_cost = std::max(largest_cost, std::abs(problem_.cost[j]));
  }

  // The gap is the sum of each multiplier times the slack of the side that its sign points to.
  const double sign = problem_.sense == Sense::minimize ? 1.0 : -1.0;
  const auto gap_of = [sign](double multiplier, double value, double lower, double upper) {
    const double side = sign * multiplier > 0.0 ? lower : upper;
    return exists(side) ? std::abs(multiplier * (value - side)) : kInfinity;
  };
  const auto gap_in_rows = [&](double rounding) {
    double gap = 0.0;
    for (const int i : weighted_rows_) {
      gap += gap_of(duals[i], activities_[i], problem_.row_lower[i], problem_.row_upper[i]);
      if (rounding > 0.0)
        gap -= rounding * std::abs(duals[i]) * magnitude(problem_.matrix.row(i), x);
    }
    return team_.sum(gap);
  };
  const auto gap_in_columns = [&](double cancellation) {
    double gap = 0.0;
    for (std::size_t j = 0; j < x.size(); ++j) {
      double zero = (lenient ? kLenientCost : kNegligibleCost) * std::min(largest_cost, 1.0);
      if (problem_.cost[j] != 0.0)
        zero = std::min(zero, kOwnCostShare * std::abs(problem_.cost[j]));
      if (cancellation > 0.0) zero += cancellation * column_magnitudes_[j];
      if (std::abs(reduced_costs[j]) <= zero) continue;
      gap += gap_of(reduced_costs[j], x[j], problem_.lower[j], problem_.upper[j]);
    }
    return gap;
  };

  const double allowed = kGap * (1.0 + std::abs(product({problem_.cost}, x)));
  // Most proofs pass with no allowance for rounding, which takes two more passes to work out.
  if (gap_in_rows(0.0) + gap_in_columns(0.0) <= allowed) return true;
  measure_columns(duals);
  return gap_in_rows(kRounding) + gap_in_columns(kCancellation) <= allowed;
}

bool ProofChecker::proves_infeasible(std::span<const double> farkas) {
  double excess = 0.0;  // What the rows demand less what the bounds can give.
  double size = 0.0;
  const auto add = [&](double multiplier, double lower, double upper) {
    const double side = multiplier > 0.0 ? lower : upper;
    excess += exists(side) ? multiplier * side : -kInfinity;
    size += std::abs(multiplier * side);
  };
  for (int i = 0; i < problem_.matrix.rows(); ++i) {
    if (farkas[i] != 0.0) add(farkas[i], problem_.row_lower[i], problem_.row_upper[i]);
  }
  excess = team_.sum(excess);
  size = team_.sum(size);

  multiply_transposed(farkas, column_products_);
  measure_columns(farkas);
  for (std::size_t j = 0; j < column_products_.size(); ++j) {
    const double product = column_products_[j];
    const bool cancelled = std::abs(product) <= kCancellation * column_magnitudes_[j];
    const bool bounded = exists(product > 0.0 ? problem_.upper[j] : problem_.lower[j]);
    const bool is_rounding = std::abs(product) <= kRounding * column_magnitudes_[j];
    if (bounded ? !is_rounding : !cancelled) add(-product, problem_.lower[j], problem_.upper[j]);
  }
  return excess > kRounding * size;
}

bool ProofChecker::is_improving_ray(std::span<const double> ray) {
  const auto meets = [](double rate, double zero, double lower, double upper) {
    return !(std::abs(rate) <= zero) && exists(rate > 0.0 ? upper : lower);
  };
  bool holds = true;
  for (std::size_t j = 0; j < ray.size(); ++j) {
    holds = holds && !meets(ray[j], 0.0, problem_.lower[j], problem_.upper[j]);
  }
  activities_ = row_values_.at(ray);
  for (int i = 0; holds && i < problem_.matrix.rows(); ++i) {
    holds = !meets(activities_[i], kRounding * magnitude(problem_.matrix.row(i), ray),
                   problem_.row_lower[i], problem_.row_upper[i]);
  }
  const double change =
      kernels_.dot(problem_.cost.data(), ray.data(), static_cast<int>(ray.size()));
  const double gain = problem_.sense == Sense::maximize ? change : -change;
  return agreed(holds && gain > kRounding * magnitude({problem_.cost}, ray));
}

bool ProofChecker::has_crossing_bounds() const {
  return !agreed(!cross(problem_.lower, problem_.upper) &&
                 !cross(problem_.row_lower, problem_.row_upper));
}

}  // namespace smm
