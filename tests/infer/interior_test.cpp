// The interior point as a start of a Solver.
#include <gtest/gtest.h>

#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"
#include "oracles/sparse_problems.hpp"

namespace smm::test {
namespace {

Options by_method(Method method, int threads = 1) {
  Options options;
  options.method = method;
  options.threads = threads;
  return options;
}

TEST(InteriorStart, TakesTheSameStepsHoweverOftenItIsStopped) {
  for (const int seed : seeds(4)) {
    Random random(seed);
    const Problem problem = awkward_sparse_problem(150, 250, random);
    const Result whole = Solver(problem, by_method(Method::interior)).solve();
    EXPECT_TRUE(is_right(problem, whole, glpk_answer(problem, Arithmetic::floating)));
    EXPECT_EQ(whole.method, "interior point");

    Solver solver(problem, by_method(Method::interior));
    solver.set_limits(kInfinity, 2);
    solver.set_poll([&](const Steps&) { return random.chance(0.8); });
    Result result;
    std::int64_t steps = 0;
    for (int calls = 0; !is_verdict(result.status) && calls < 10'000; ++calls)
      steps += (result = solver.solve()).steps.total;
    EXPECT_EQ(steps, whole.steps.total) << "seed " << seed;
    EXPECT_EQ(result.x, whole.x) << "seed " << seed;
  }
}

TEST(InteriorStart, LeavesABasisForRangingAndReSolves) {
  Random random(0);
  const Problem problem = awkward_sparse_problem(80, 120, random);
  Solver solver(problem, by_method(Method::interior));
  ASSERT_EQ(solver.solve().status, Status::optimal);
  EXPECT_NO_THROW(solver.ranging());
  std::vector<double> cost = problem.cost;
  for (double& each : cost) each *= 3.0;
  solver.update_cost(cost);
  const Result& again = solver.solve();
  EXPECT_TRUE(is_proven(solver.problem(), again));
  EXPECT_EQ(again.steps.total, 0);
  EXPECT_EQ(again.method, "simplex, sparse");
}

// The sum of the absolute residuals of a fit, which takes the simplex a step for each.
Problem regression(int observations, Random& random) {
  constexpr int kFeatures = 10;
  Problem problem;
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < observations; ++i) {
    for (int j = 0; j < kFeatures; ++j) entries.push_back({i, j, random.normal()});
    entries.push_back({i, kFeatures + 2 * i, 1.0});
    entries.push_back({i, kFeatures + 2 * i + 1, -1.0});
    problem.row_lower.push_back(random.normal());
  }
  problem.row_upper = problem.row_lower;
  problem.matrix = Matrix::sparse(observations, kFeatures + 2 * observations, entries);
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    problem.cost.push_back(j < kFeatures ? 0.0 : 1.0);
    problem.lower.push_back(j < kFeatures ? -kInfinity : 0.0);
    problem.upper.push_back(kInfinity);
  }
  return problem;
}

TEST(Changeover, ALongWalkGivesWayAtTheSameStepWithLimitsAndThreads) {
  Random random(0);
  const Problem problem = regression(6000, random);
  const Result whole = Solver(problem).solve();
  EXPECT_TRUE(is_proven(problem, whole));
  EXPECT_EQ(whole.method, "interior point");
  EXPECT_LT(whole.steps.total, 2000);

  Solver solver(problem, by_method(Method::automatic, 2));
  solver.set_limits(kInfinity, 150);
  Result result;
  std::int64_t steps = 0;
  while (!is_verdict(result.status) && steps < 2000) steps += (result = solver.solve()).steps.total;
  EXPECT_EQ(steps, whole.steps.total);
  EXPECT_EQ(result.x, whole.x);

  Solver simplex(problem, by_method(Method::simplex));
  simplex.set_limits(kInfinity, whole.steps.total + 1);
  EXPECT_EQ(simplex.solve().method, "simplex, sparse");
}

}  // namespace
}  // namespace smm::test
