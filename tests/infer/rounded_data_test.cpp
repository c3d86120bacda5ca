// Verdicts must survive the rounding of their data.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "helpers/collections.hpp"
#include "infer/each_solver.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"
#include "smm/smm.hpp"

namespace smm::test {
namespace {

Options with_tolerance(double tolerance) {
  Options options;
  options.tolerance = tolerance;
  return options;
}

double largest_miss(const Problem& problem, std::span<const double> x) {
  double largest = 0.0;
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const double value = row_value(problem, i, x);
    largest = std::max({largest, problem.row_lower[i] - value, value - problem.row_upper[i]});
  }
  return largest;
}

Problem with_sides_off_by(double share, Problem problem, Random& random) {
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const double factor = 1.0 + share * random.uniform(-1.0, 1.0);
    problem.row_lower[i] *= factor;
    problem.row_upper[i] *= factor;
  }
  return problem;
}

TEST(RoundedSides, KeepTheAnswerOfTheCleanProblemAndAreGivenBackAsTheyWere) {
  int infeasible_as_typed = 0;
  for (const int seed : seeds(400)) {
    Random random(seed);
    const Problem clean = small_integer_problem(random);
    const Answer answer = glpk_answer(clean, Arithmetic::exact);
    const Problem problem = with_sides_off_by(1e-9, clean, random);
    const bool is_clashing =
        glpk_answer(problem, Arithmetic::to_the_bit).status == Status::infeasible;
    infeasible_as_typed += is_clashing && answer.status != Status::infeasible ? 1 : 0;
    SCOPED_TRACE("seed " + std::to_string(seed) + describe(problem));
    for (Solver& solver : solvers_for(problem, guided_by(kGuides[seed % 3]))) {
      const Result& result = solver.solve();
      ASSERT_EQ(result.status, answer.status);
      EXPECT_EQ(solver.problem().row_lower, problem.row_lower);
      EXPECT_EQ(solver.problem().row_upper, problem.row_upper);
      if (answer.status == Status::infeasible) continue;
      EXPECT_NEAR(result.violation, largest_miss(problem, result.x), 1e-12);
      EXPECT_LE(result.violation, is_clashing ? 1.01e-7 : 1e-8);
      if (answer.status == Status::optimal)
        EXPECT_NEAR(result.objective, answer.objective, 1e-5 * (1.0 + std::abs(answer.objective)));
    }
  }
  EXPECT_GT(infeasible_as_typed, 10);
}

// Maximise x, with x <= 1 and x >= 1 + gap as rows.
Problem clashing_by(double gap) {
  Problem problem;
  problem.sense = Sense::maximize;
  problem.cost = {1.0};
  problem.matrix = Matrix::dense(2, 1, {1.0, 1.0});
  problem.row_lower = {-kInfinity, 1.0 + gap};
  problem.row_upper = {1.0, kInfinity};
  return problem;
}

TEST(Tolerance, DecidesWhichClashIsRounding) {
  for (const double tolerance : {1e-10, 1e-7, 1e-3}) {
    for (Solver& solver : solvers_for(clashing_by(1.5 * tolerance), with_tolerance(tolerance))) {
      const Result& result = solver.solve();
      ASSERT_EQ(result.status, Status::optimal) << tolerance;
      EXPECT_GE(result.violation, 0.7 * tolerance);
      EXPECT_LE(result.violation, 1.01 * tolerance);
      solver.update({.row_lower = clashing_by(3.0 * tolerance).row_lower});
      EXPECT_EQ(solver.solve().status, Status::infeasible) << tolerance;
      EXPECT_TRUE(std::isnan(result.violation));
    }
  }
}

TEST(Tolerance, IsNeverSpentOnTheObjectiveNotEvenAfterAWidening) {
  for (Solver& solver : solvers_for(clashing_by(1e-3), with_tolerance(1e-2))) {
    EXPECT_LE(solver.solve().objective, 1.0011);
    solver.update({.row_lower = clashing_by(-0.5).row_lower});
    EXPECT_EQ(solver.solve().objective, 1.0);
    EXPECT_EQ(solver.solve().violation, 0.0);
  }
}

// With the further rows Q y = Q 1 for a dense Q, and y free and without cost.
Problem beside_dense_block(Problem problem, int size) {
  Random random(1);
  const int rows = problem.matrix.rows();
  const int n = problem.matrix.columns();
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < rows; ++i) {
    const Matrix::Row row = problem.matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      entries.push_back({i, row.column(k), row.values[k]});
  }
  for (int i = rows; i < rows + size; ++i) {
    double sum = 0.0;
    for (int j = n; j < n + size; ++j) {
      entries.push_back({i, j, random.normal()});
      sum += entries.back().value;
    }
    problem.row_lower.push_back(sum);
    problem.row_upper.push_back(sum);
  }
  problem.matrix = Matrix::sparse(rows + size, n + size, entries);
  problem.cost.resize(n + size, 0.0);
  problem.lower.resize(n + size, -kInfinity);
  problem.upper.resize(n + size, kInfinity);
  problem.row_names.clear();
  problem.column_names.clear();
  return problem;
}

TEST(TheRule, HoldsBesideABlockThatIsTooLargeForMoreDigits) {
  const auto solve = [](const std::string& file) {
    return Solver(beside_dense_block(read_problem(collection_folder("hard") + file), 370)).solve();
  };
  const Result big_m = solve("big-m-row.lp");
  EXPECT_EQ(big_m.status, Status::optimal);
  EXPECT_NEAR(big_m.objective, -2.0, 1e-6);
  EXPECT_EQ(solve("sides-one-apart.mps").status, Status::infeasible);
}

TEST(FarBounds, AreLeftOnceTheObjectiveNoLongerNeedsThem) {
  for (const double far : {1e12, 1e15, 1e19, 1e20}) {
    Problem problem;
    problem.cost = {1.0, -1.0};
    problem.matrix = Matrix::dense(1, 2, {1.0, -1.0});
    problem.row_lower = {5.0};
    problem.lower = {0.0, 0.0};
    problem.upper = {far, far};
    for (Solver& solver : solvers_for(problem)) {
      EXPECT_EQ(solver.solve().objective, 5.0) << far;
      solver.update_cost(std::vector{-1.0, -1.0});
      EXPECT_EQ(solver.solve().status, far < 1e20 ? Status::optimal : Status::unbounded) << far;
      solver.update_cost(problem.cost);
      EXPECT_EQ(solver.solve().x, std::vector({5.0, 0.0})) << far;
    }
  }
}

TEST(FarBounds, ThatNoNumberMeetsMakeAProblemInfeasible) {
  for (const double far : {1e20, 1e30, kInfinity}) {
    for (const bool is_row : {false, true}) {
      Problem problem;
      problem.cost = {1.0};
      problem.matrix = Matrix::dense(1, 1, {1.0});
      (is_row ? problem.row_lower : problem.lower) = {far};
      for (Solver& solver : solvers_for(problem))
        EXPECT_EQ(solver.solve().status, Status::infeasible) << far << ", " << is_row;
    }
  }
}

// Minimise x - y with x - y + stray * z >= 1 and y <= z.
Problem with_stray(double stray) {
  Problem problem;
  problem.cost = {1.0, -1.0, 0.0};
  problem.matrix = Matrix::dense(2, 3, {1.0, -1.0, stray, 0.0, 1.0, -1.0});
  problem.row_lower = {1.0, -kInfinity};
  problem.row_upper = {kInfinity, 0.0};
  problem.lower = {0.0, 0.0, 0.0};
  return problem;
}

// Minimise x + cost * y with x >= 1 and y >= x.
TEST(StrayCosts, OpenNoRayAndAreNotKeptThroughAnUpdate) {
  Problem problem;
  problem.cost = {1.0, -1e-13};
  problem.matrix = Matrix::dense(1, 2, {-1.0, 1.0});
  problem.row_lower = {0.0};
  problem.lower = {1.0, 0.0};
  for (Solver& solver : solvers_for(problem)) {
    for (const double cost : {-1e-13, -1e-11, -5e-17, 2.0}) {
      solver.update_cost(std::vector{1.0, cost});
      const Result& result = solver.solve();
      EXPECT_EQ(solver.problem().cost[1], cost);
      ASSERT_EQ(result.status, cost == -1e-11 ? Status::unbounded : Status::optimal) << cost;
      if (result.status != Status::optimal) continue;
      EXPECT_NEAR(result.objective, 1.0 + cost, 1e-12);
      EXPECT_NEAR(result.reduced_costs[1], cost - result.duals[0], 1e-20);
    }
  }
}

TEST(StrayCoefficients, OpenNoRayUnlessTheyAreBeyondTheTolerance) {
  for (Solver& solver : solvers_for(with_stray(1e-10))) {
    const Result& result = solver.solve();
    ASSERT_EQ(result.status, Status::optimal);
    EXPECT_NEAR(result.objective, 1.0, 1e-9);
    EXPECT_EQ(solver.problem().matrix.values()[2], 1e-10);
  }
  for (Solver& solver : solvers_for(with_stray(1e-10), with_tolerance(1e-12)))
    EXPECT_EQ(solver.solve().status, Status::unbounded);
  for (Solver& solver : solvers_for(with_stray(1e-6)))
    EXPECT_EQ(solver.solve().status, Status::unbounded);
}

}  // namespace
}  // namespace smm::test
