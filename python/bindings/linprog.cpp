#include "linprog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>
#include <utility>

#include "core/lp/row_product.hpp"
#include "core/lp/validation.hpp"
#include "smm/error.hpp"
#include "unlocked.hpp"

namespace smm::python {
namespace {

Matrix stack(Matrix top, Matrix bottom) {
  if (bottom.rows() == 0) return top;
  if (top.rows() == 0) return bottom;
  const int rows = top.rows() + bottom.rows();
  if (top.is_dense() && bottom.is_dense()) {
    std::vector<double> values(top.values().size() + bottom.values().size());
    std::ranges::copy(bottom.values(), std::ranges::copy(top.values(), values.begin()).out);
    return Matrix::dense(rows, top.columns(), std::move(values));
  }
  std::vector<Matrix::Entry> entries;
  append_entries(top, 0, entries);
  append_entries(bottom, top.rows(), entries);
  return Matrix::sparse(rows, top.columns(), entries);
}

std::vector<double> right_side(py::handle object, const char* name, int rows) {
  if (!object.is_none()) return to_vector(object, name, rows);
  if (rows > 0) throw Error(fmt::format("{} is missing; it needs {} values", name, rows));
  return {};
}

// As in SciPy, a huge side is infinite, and one that no number meets makes the problem infeasible.
// NaN is no side.
std::pair<double, double> to_sides(double lower, double upper) {
  if (lower >= kHuge || upper <= -kHuge) return {1.0, 0.0};
  return {lower > -kHuge ? lower : -kInfinity, upper < kHuge ? upper : kInfinity};
}

// As in SciPy, NaN means no bound, like None.
void read_bound_pairs(py::handle object, Problem& problem) {
  const py::ssize_t columns = std::ssize(problem.cost);
  problem.lower.assign(columns, 0.0);
  problem.upper.assign(columns, kInfinity);
  if (object.is_none()) return;
  const Array pairs = to_array(object, "bounds");
  if (pairs.size() == 0) return;
  const bool is_shared = pairs.size() == 2 && pairs.ndim() <= 2;
  if (!is_shared && (pairs.ndim() != 2 || pairs.shape(0) != columns || pairs.shape(1) != 2)) {
    throw Error(fmt::format("bounds must be one (min, max) pair, or {} of them", columns));
  }
  for (py::ssize_t j = 0; j < columns; ++j) {
    const double* pair = pairs.data() + (is_shared ? 0 : 2 * j);
    std::tie(problem.lower[j], problem.upper[j]) = to_sides(pair[0], pair[1]);
  }
}

// The inequalities come first.
struct StackedProblem {
  Problem problem;
  std::size_t inequalities = 0;
  std::vector<double> sides;  // b_ub and b_eq, as given.
};

StackedProblem to_stacked_problem(const LinprogArrays& arrays) {
  Problem problem;
  problem.cost = to_vector(arrays.c, "c");
  if (problem.cost.empty()) throw Error("c is empty");
  const int columns = static_cast<int>(problem.cost.size());
  Matrix a_ub = to_matrix(arrays.a_ub, "A_ub", columns);
  Matrix a_eq = to_matrix(arrays.a_eq, "A_eq", columns);
  std::vector<double> sides = right_side(arrays.b_ub, "b_ub", a_ub.rows());
  const std::size_t inequalities = sides.size();
  for (const double side : right_side(arrays.b_eq, "b_eq", a_eq.rows())) sides.push_back(side);
  problem.row_lower.resize(sides.size());
  problem.row_upper.resize(sides.size());
  for (std::size_t i = 0; i < sides.size(); ++i) {
    std::tie(problem.row_lower[i], problem.row_upper[i]) =
        to_sides(i < inequalities ? -kInfinity : sides[i], sides[i]);
  }
  problem.matrix = stack(std::move(a_ub), std::move(a_eq));
  read_bound_pairs(arrays.bounds, problem);
  return {std::move(problem), inequalities, std::move(sides)};
}

// x, fun, slack, con, x - lower, upper - x.
py::tuple describe_point(const Problem& problem, std::size_t inequalities,
                         std::span<const double> sides, std::span<const double> x,
                         double objective) {
  std::vector<double> slacks(sides.begin(), sides.end());
  for (int i = 0; i < problem.matrix.rows(); ++i) slacks[i] -= product(problem.matrix.row(i), x);
  std::vector<double> above(x.size());
  std::vector<double> below(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) {
    above[j] = x[j] - problem.lower[j];
    below[j] = problem.upper[j] - x[j];
  }
  return py::make_tuple(to_python(x), objective, to_python(std::span(slacks).first(inequalities)),
                        to_python(std::span(slacks).subspan(inequalities)), to_python(above),
                        to_python(below));
}

// Of the inequalities, the equalities, the lower and the upper bounds.
py::tuple describe_marginals(const Result& result, std::size_t inequalities) {
  std::vector<double> of_lower = result.reduced_costs;
  std::vector<double> of_upper = result.reduced_costs;
  for (double& value : of_lower) value = std::max(0.0, value);
  for (double& value : of_upper) value = std::min(0.0, value);
  const std::span duals(result.duals);
  return py::make_tuple(to_python(duals.first(inequalities)),
                        to_python(duals.subspan(inequalities)), to_python(of_lower),
                        to_python(of_upper));
}

}  // namespace

py::tuple linprog(const LinprogArrays& arrays, Options options, const py::object& callback) {
  StackedProblem stacked = to_stacked_problem(arrays);
  const std::size_t inequalities = stacked.inequalities;
  std::vector<double> start;
  if (!arrays.x0.is_none()) start = to_vector(arrays.x0, "x0", stacked.problem.matrix.columns());

  Unlocked unlocked;
  std::optional<Solver> solver;
  StepCallback on_step;
  if (!callback.is_none()) {
    on_step = [&](const Progress& at) {
      callback(at.steps.total, at.feasible,
               describe_point(solver->problem(), inequalities, stacked.sides, at.x, at.objective));
      return true;
    };
  }
  options.on_step = unlocked.with_gil(on_step);
  options.on_poll = [&unlocked](const Steps&) { return unlocked.poll(); };
  const Result* result = nullptr;
  const auto solve = [&] {
    solver.emplace(std::move(stacked.problem), std::move(options));
    if (!start.empty()) solver->start_from(start);
    result = &solver->solve();
  };
  unlocked.run(solve);

  py::object point = py::none();
  py::object violation = py::none();
  py::object marginals = py::none();
  if (!result->x.empty() && result->status != Status::unbounded) {
    point = describe_point(solver->problem(), inequalities, stacked.sides, result->x,
                           result->objective);
    violation = py::float_(result->violation);
  }
  if (result->status == Status::optimal) marginals = describe_marginals(*result, inequalities);
  return py::make_tuple(to_string(result->status), result->steps.total, point, violation,
                        marginals);
}

}  // namespace smm::python
