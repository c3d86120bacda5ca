#include "oracles/changes.hpp"

#include <cmath>
#include <tuple>

#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

void redraw_sides(std::vector<double>& lower, std::vector<double>& upper, Random& random) {
  for (std::size_t k = 0; k < lower.size(); ++k) {
    if (random.chance(0.2))
      std::tie(lower[k], upper[k]) = sides_around(random.integer(-2, 2), random);
  }
}

void redraw(std::span<double> values, double share, Random& random) {
  for (double& value : values) value = random.chance(share) ? random.integer(-3, 3) : value;
}

// Makes one change of a random kind to both. It starts from the first data, so that the problem
// does not stay infeasible for ever.
void change(Solver& solver, Problem& problem, Problem first, Random& random) {
  const int kind = random.integer(0, 6);
  if (kind == 0) {
    redraw(problem.cost, 0.5, random);
    solver.update_cost(problem.cost);
  } else if (kind == 1) {
    redraw_sides(first.row_lower, first.row_upper, random);
    solver.update({.row_lower = problem.row_lower = first.row_lower,
                   .row_upper = problem.row_upper = first.row_upper});
  } else if (kind == 2) {
    redraw_sides(first.lower, first.upper, random);
    solver.update({.lower = problem.lower = first.lower, .upper = problem.upper = first.upper});
  } else if (kind == 3) {
    redraw(first.matrix.values(), 0.1, random);
    problem.matrix = first.matrix;
    solver.update({.matrix = problem.matrix.values()});
  } else if (kind == 4 && problem.matrix.rows() > 0) {
    const int i = random.integer(0, problem.matrix.rows() - 1);
    const std::span<const double> row = problem.matrix.row(i).values;
    const std::span<double> all = problem.matrix.values();
    redraw(all.subspan(row.data() - all.data(), row.size()), 0.7, random);
    solver.update_row(i, row);
  } else if (kind == 5) {
    redraw(first.cost, 1.0, random);
    solver.start_from(first.cost);
  } else {
    problem = first;
    solver.update({problem.cost, problem.row_lower, problem.row_upper, problem.lower, problem.upper,
                   problem.matrix.values()});
  }
}

}  // namespace

::testing::AssertionResult is_honest(const Problem& problem, const Result& result) {
  if (result.status != Status::step_limit && result.status != Status::time_limit)
    return is_right(problem, result, glpk_answer(problem, Arithmetic::exact));
  if (result.x.empty()) return ::testing::AssertionResult(std::isnan(result.objective));
  if (std::abs(result.objective - objective_at(problem, result.x)) > 1e-6)
    return ::testing::AssertionFailure() << "the objective is not that of x";
  return is_feasible(problem, result.x);
}

::testing::AssertionResult follows_changes(Solver& solver, const Problem& first, Random& random,
                                           int* recoveries) {
  Problem problem = first;
  Status last = solver.solve().status;
  for (int tick = 0; tick < 20; ++tick) {
    for (int left = random.integer(1, 2); left > 0; --left) change(solver, problem, first, random);
    const bool has_budget = random.chance(0.3);
    solver.set_limits(kInfinity, has_budget ? std::optional(random.integer(0, 3)) : std::nullopt);
    const Result& result = solver.solve();
    ::testing::AssertionResult right =
        has_budget ? is_honest(problem, result)
                   : is_right(problem, result, glpk_answer(problem, Arithmetic::exact));
    if (!right) return right << ", at tick " << tick << describe(problem);
    if (recoveries != nullptr && result.status == Status::optimal && last != Status::optimal)
      ++*recoveries;
    last = result.status;
  }
  return ::testing::AssertionSuccess();
}

}  // namespace smm::test
