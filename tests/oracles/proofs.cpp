#include "oracles/proofs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace smm::test {
namespace {

using ::testing::AssertionFailure;
using ::testing::AssertionResult;
using ::testing::AssertionSuccess;

constexpr double kClose = 1e-6;  // For objectives and sides, times 1 + their size.
constexpr double kZero = 1e-8;   // For multipliers and rates, times the size of their terms.

bool is_close(double value, double reference) {
  return std::abs(value - reference) <= kClose * (1.0 + std::abs(reference));
}

bool is_within(double value, double lower, double upper) {
  return std::isfinite(value) &&
         (value >= lower || (lower < kInfinity && is_close(value, lower))) &&
         (value <= upper || (upper > -kInfinity && is_close(value, upper)));
}

double largest(std::span<const double> values) {
  double size = 0.0;
  for (const double value : values) size = std::max(size, std::abs(value));
  return size;
}

std::vector<double> transposed_product(const Matrix& matrix, std::span<const double> y) {
  std::vector<double> product(matrix.columns());
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      product[row.column(k)] += y[i] * row.values[k];
  }
  return product;
}

// The least that sign * factors'v can be for v between the sides.
double least_sum(double sign, std::span<const double> factors, std::span<const double> lower,
                 std::span<const double> upper, double zero) {
  double sum = 0.0;
  for (std::size_t k = 0; k < factors.size(); ++k) {
    const double factor = sign * factors[k];
    const double side = factor > 0.0 ? lower[k] : upper[k];
    if (std::isfinite(side) || !(std::abs(factor) <= zero)) sum += factor * side;
  }
  return sum;
}

AssertionResult duals_hold(const Problem& problem, const Result& result) {
  const std::vector<double> product = transposed_product(problem.matrix, result.duals);
  for (std::size_t j = 0; j < product.size(); ++j) {
    if (!is_close(result.reduced_costs[j] + product[j], problem.cost[j]))
      return AssertionFailure() << "reduced cost " << j << " is not cost - A'y";
  }
  const double sign = problem.sense == Sense::minimize ? 1.0 : -1.0;
  const double zero = kZero * (1.0 + largest(result.duals) + largest(problem.cost));
  const double bound = least_sum(sign, result.duals, problem.row_lower, problem.row_upper, zero) +
                       least_sum(sign, result.reduced_costs, problem.lower, problem.upper, zero);
  if (is_close(sign * bound + problem.offset, result.objective)) return AssertionSuccess();
  return AssertionFailure() << "the duals bound the objective " << result.objective << " at "
                            << sign * bound + problem.offset;
}

AssertionResult farkas_holds(const Problem& problem, std::span<const double> y) {
  if (largest(y) == 0.0 && has_crossing_sides(problem)) return AssertionSuccess();
  const double zero = kZero * largest(y);
  const double demanded = least_sum(1.0, y, problem.row_lower, problem.row_upper, zero);
  const double given =
      -least_sum(-1.0, transposed_product(problem.matrix, y), problem.lower, problem.upper, zero);
  if (demanded > given + zero) return AssertionSuccess();
  return AssertionFailure() << "the rows demand " << demanded << " and the bounds give " << given;
}

AssertionResult ray_holds(const Problem& problem, std::span<const double> ray) {
  const double zero = kZero * largest(ray);
  const auto meets = [zero](double rate, double lower, double upper) {
    return !(std::abs(rate) <= zero) && std::isfinite(rate > 0.0 ? upper : lower);
  };
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    if (meets(ray[j], problem.lower[j], problem.upper[j]))
      return AssertionFailure() << "the ray meets bound " << j;
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    if (meets(row_value(problem, i, ray), problem.row_lower[i], problem.row_upper[i]))
      return AssertionFailure() << "the ray meets row " << i;
  }
  const double change = objective_at(problem, ray) - problem.offset;
  if ((problem.sense == Sense::maximize ? change : -change) > zero) return AssertionSuccess();
  return AssertionFailure() << "the ray changes the objective by " << change;
}

bool has_right_sizes(const Problem& problem, const Result& result) {
  const std::size_t n = problem.cost.size();
  const std::size_t rows = problem.row_lower.size();
  const auto only = [&](Status status, std::size_t size) {
    return result.status == status ? size : 0;
  };
  return result.x.size() == n - only(Status::infeasible, n) &&
         result.duals.size() == only(Status::optimal, rows) &&
         result.reduced_costs.size() == only(Status::optimal, n) &&
         result.farkas.size() == only(Status::infeasible, rows) &&
         result.ray.size() == only(Status::unbounded, n);
}

}  // namespace

bool has_crossing_sides(const Problem& problem) {
  return !std::ranges::equal(problem.lower, problem.upper, std::less_equal()) ||
         !std::ranges::equal(problem.row_lower, problem.row_upper, std::less_equal());
}

double objective_at(const Problem& problem, std::span<const double> x) {
  return std::inner_product(x.begin(), x.end(), problem.cost.begin(), problem.offset);
}

double row_value(const Problem& problem, int i, std::span<const double> x) {
  const Matrix::Row row = problem.matrix.row(i);
  double value = 0.0;
  for (std::size_t k = 0; k < row.values.size(); ++k) value += row.values[k] * x[row.column(k)];
  return value;
}

AssertionResult is_feasible(const Problem& problem, std::span<const double> x) {
  if (x.size() != problem.cost.size()) return AssertionFailure() << "x has size " << x.size();
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (!is_within(x[j], problem.lower[j], problem.upper[j]))
      return AssertionFailure() << "x[" << j << "] = " << x[j] << " breaks a bound";
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const double value = row_value(problem, i, x);
    if (!is_within(value, problem.row_lower[i], problem.row_upper[i]))
      return AssertionFailure() << "row " << i << " = " << value << " breaks a side";
  }
  return AssertionSuccess();
}

AssertionResult is_proven(const Problem& problem, const Result& result) {
  if (result.status > Status::unbounded) return AssertionFailure() << to_string(result.status);
  if (!has_right_sizes(problem, result)) return AssertionFailure() << "a vector has a wrong size";
  if (result.status == Status::infeasible) {
    if (!std::isnan(result.objective)) return AssertionFailure() << "an objective without a point";
    return farkas_holds(problem, result.farkas);
  }
  if (AssertionResult feasible = is_feasible(problem, result.x); !feasible) return feasible;
  if (!is_close(result.objective, objective_at(problem, result.x)))
    return AssertionFailure() << "the objective is not that of x";
  return result.status == Status::optimal ? duals_hold(problem, result)
                                          : ray_holds(problem, result.ray);
}

AssertionResult is_right(const Problem& problem, const Result& result, const Answer& answer) {
  if (result.status != answer.status)
    return AssertionFailure() << to_string(result.status) << ", not " << to_string(answer.status);
  if (result.status == Status::optimal && !is_close(result.objective, answer.objective))
    return AssertionFailure() << "objective " << result.objective << ", not " << answer.objective;
  return is_proven(problem, result);
}

}  // namespace smm::test
