// Solves that go on from an earlier one: updates, budgets, starts and the callback.
#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>
#include <vector>

#include "generator/random_problems.hpp"
#include "helpers/files.hpp"
#include "oracles/changes.hpp"
#include "oracles/geometry.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

Problem maximised_problem(int n = 20) {
  Random random(1);
  return dense_problem(n, 4 * n, random);
}

TEST(Updates, OfEveryKindAgreeWithExactArithmetic) {
  int recoveries = 0;
  for (const int seed : seeds(300)) {
    Random random(seed);
    const Problem first = small_integer_problem(random);
    Solver solver(first, guided_by(kGuides[seed % 3]));
    EXPECT_TRUE(follows_changes(solver, first, random, &recoveries)) << "seed " << seed;
  }
  EXPECT_GT(recoveries, 0);
}

TEST(Updates, ThatDriftAgreeWithPlainStartsInAFifthOfTheSteps) {
  for (const Guide guide : kGuides) {
    for (const bool with_matrix : {false, true}) {
      Random random(2);
      Problem problem = maximised_problem(30);
      const auto drift = [&](std::span<double> values) {
        for (double& value : values) value *= 1.0 + 0.003 * random.normal();
        return values;
      };
      Solver solver(problem, guided_by(guide));
      solver.solve();
      std::int64_t warm_steps = 0;
      std::int64_t cold_steps = 0;
      for (int tick = 0; tick < 200; ++tick) {
        solver.update({.cost = drift(problem.cost), .row_upper = drift(problem.row_upper)});
        if (with_matrix) solver.update({.matrix = drift(problem.matrix.values())});
        Solver fresh(problem, guided_by(guide));
        fresh.set_start(Start::plain);
        const Result& cold = fresh.solve();
        const Result& warm = solver.solve();
        ASSERT_TRUE(is_right(problem, warm, {Status::optimal, cold.objective})) << "tick " << tick;
        warm_steps += warm.steps.total;
        cold_steps += cold.steps.total;
      }
      EXPECT_LE(5 * warm_steps, cold_steps) << to_string(guide) << ", matrix " << with_matrix;
    }
  }
}

// Without bounds, the few rows that are watched let the new cost fall for ever.
TEST(Updates, OfTheWholeCostTakeAboutAsLongAsAColdDualWalk) {
  Options dual = guided_by(Guide::edge);
  dual.walk = Walk::dual;
  for (const int seed : seeds(5)) {
    Random random(seed);
    Problem problem = dense_problem(60, 360, random);
    problem.lower.assign(60, -kInfinity);
    problem.upper.assign(60, kInfinity);
    Solver solver(problem);
    solver.solve();
    random.fill_normal(problem.cost);
    for (double& side : problem.row_upper) side *= random.uniform(0.9, 1.1);
    solver.update({.cost = problem.cost, .row_upper = problem.row_upper});
    const Result& warm = solver.solve();
    const Result cold = Solver(problem, dual).solve();
    EXPECT_TRUE(is_right(problem, warm, {Status::optimal, cold.objective})) << "seed " << seed;
    EXPECT_LT(2 * warm.steps.total, 3 * cold.steps.total) << "seed " << seed;
  }
}

// As in flux variability: each flow of a network in turn is made as large as it can be.
TEST(Updates, OfFewCostsKeepTheFeasibleBasisOfBoxedColumns) {
  constexpr int kNodes = 150;
  constexpr int kFlows = 300;
  Random random(1);
  std::vector<Matrix::Entry> entries;
  for (int j = 0; j < kFlows; ++j) {
    const int first = random.integer(0, kNodes - 1);
    for (const int k : {0, 1, 2})
      entries.push_back({(first + k * k * (1 + j % 30)) % kNodes, j, k == 0 ? -2.0 : 1.0});
  }
  Problem problem;
  problem.matrix = Matrix::sparse(kNodes, kFlows, entries);
  problem.cost.assign(kFlows, 0.0);
  problem.row_lower = problem.row_upper = std::vector(kNodes, 0.0);
  problem.upper.assign(kFlows, 1000.0);
  for (int j = 0; j < kFlows; ++j) problem.lower.push_back(j % 2 == 0 ? -1000.0 : 0.0);
  const auto steps_of = [&](Walk walk) {
    Options options;
    options.walk = walk;
    Solver solver(problem, options);
    std::int64_t steps = 0;
    for (int j = 0; j < 60; ++j) {
      std::vector<double> cost = problem.cost;
      cost[j] = -1.0;
      solver.update_cost(cost);
      const Result& result = solver.solve();
      EXPECT_EQ(result.status, Status::optimal);
      steps += result.steps.total;
    }
    return steps;
  };
  EXPECT_LT(steps_of(Walk::automatic), 3 * steps_of(Walk::primal) / 2);
}

// So few rows bind that most columns stay on their bounds, and the sweeps read only the others.
TEST(Updates, ThatMoveFewColumnsStillMeetEveryRow) {
  Random random(3);
  Problem problem = dense_problem(48, 200, random);
  Solver solver(problem);
  for (int tick = 0; tick < 150; ++tick) {
    for (double& side : problem.row_upper)
      side = random.chance(0.1) ? random.uniform(1.0, 2.0) : 9.0;
    solver.update({.row_upper = problem.row_upper});
    if (tick % 40 == 39) {
      const std::span<double> row = problem.matrix.values().first(48);
      for (int j = 0; j < 48; ++j) row[j] = (tick + 1) * problem.cost[j];
      solver.update_row(0, row);
    }
    ASSERT_TRUE(is_proven(problem, solver.solve())) << "tick " << tick;
  }
}

TEST(Updates, ThatAreRejectedChangeNothing) {
  const Problem problem = maximised_problem(3);
  Solver solver(problem);
  const Result before = solver.solve();
  const std::vector<double> good{1.0, 2.0, 3.0};
  const std::vector<double> bad{1.0, NAN, 3.0};
  const std::vector<double> too_short{1.0};
  EXPECT_TRUE(fails_with("upper[1]", [&] { solver.update({.cost = good, .upper = bad}); }));
  EXPECT_TRUE(fails_with("matrix has 3", [&] { solver.update({.lower = good, .matrix = good}); }));
  EXPECT_TRUE(fails_with("cost has 1", [&] { solver.update_cost(too_short); }));
  EXPECT_TRUE(fails_with("row[1]", [&] { solver.update_row(0, bad); }));
  EXPECT_TRUE(fails_with("no row 12", [&] { solver.update_row(12, good); }));
  EXPECT_TRUE(fails_with("no row -1", [&] { solver.update_row(-1, good); }));
  EXPECT_TRUE(fails_with("start", [&] { solver.start_from(bad); }));
  EXPECT_TRUE(fails_with("start", [&] { solver.start_from(too_short); }));
  EXPECT_TRUE(fails_with("step limit", [&] { solver.set_limits(0.0, -1); }));

  EXPECT_EQ(describe(solver.problem()), describe(problem));
  const Result& after = solver.solve();
  EXPECT_TRUE(is_right(problem, after, {Status::optimal, before.objective}));
  EXPECT_EQ(after.steps.total, 0);
}

TEST(Budgets, OfOneStepReachTheVerdictAndNeverLoseGround) {
  for (const int seed : seeds(600)) {
    Random random(seed);
    const Problem problem =
        seed % 20 < 3 ? sparse_problem(40, 80, random) : small_integer_problem(random);
    const double sign = problem.sense == Sense::maximize ? 1.0 : -1.0;
    Solver solver(problem, guided_by(kGuides[seed % 3]));
    solver.set_limits(kInfinity, 1);
    double best = -kInfinity;
    Result result = solver.solve();
    for (int call = 0; call < 2000 && result.status == Status::step_limit; ++call) {
      ASSERT_EQ(result.steps.total, 1) << "seed " << seed;
      ASSERT_TRUE(is_honest(problem, result)) << "seed " << seed;
      const double reached = result.x.empty() ? -kInfinity : sign * result.objective;
      ASSERT_GE(reached, best) << "seed " << seed;
      best = reached;
      result = solver.solve();
    }
    EXPECT_TRUE(is_proven(problem, result)) << "seed " << seed << describe(problem);
  }
}

TEST(Budgets, OfNoTimeGiveTheStartIfItIsFeasible) {
  Problem problem = maximised_problem();
  Options options;
  options.time_limit = 0.0;
  Solver solver(problem, options);
  const Result stopped = solver.solve();
  EXPECT_EQ(stopped.status, Status::time_limit);
  EXPECT_TRUE(is_feasible(problem, stopped.x));
  EXPECT_TRUE(stopped.duals.empty());

  problem.row_upper[0] = -0.5;
  solver.update({.row_upper = problem.row_upper});
  const Result lost = solver.solve();
  EXPECT_EQ(lost.status, Status::time_limit);
  EXPECT_TRUE(is_honest(problem, lost));

  solver.set_limits(kInfinity, std::nullopt);
  EXPECT_TRUE(is_right(problem, solver.solve(), glpk_answer(problem, Arithmetic::floating)));
}

TEST(Budgets, ThatAreNotReachedChangeNothing) {
  for (const int seed : seeds(6)) {
    Random random(seed);
    for (const Problem& problem :
         {dense_problem(6, 30, random), dense_problem(60, 240, random),
          sparse_problem(100, 200, random), planning_problem(300, random)}) {
      const Result unlimited = Solver(problem).solve();
      Options options;
      options.step_limit = unlimited.steps.total;
      options.time_limit = 1e3;
      const Result limited = Solver(problem, options).solve();
      EXPECT_EQ(limited.status, unlimited.status) << "seed " << seed;
      EXPECT_EQ(limited.steps.total, unlimited.steps.total) << "seed " << seed;
      EXPECT_EQ(limited.x, unlimited.x) << "seed " << seed;
    }
  }
}

TEST(Starts, AtTheOptimumNeedNoStep) {
  const Problem problem = maximised_problem();
  for (const Guide guide : kGuides) {
    const Result cold = Solver(problem, guided_by(guide)).solve();
    Solver solver(problem, guided_by(guide));
    solver.start_from(cold.x);
    const Result& warm = solver.solve();
    EXPECT_TRUE(is_right(problem, warm, {Status::optimal, cold.objective}));
    EXPECT_EQ(warm.steps.total, 0);
  }
}

TEST(Callback, SeesTheStartAndEachStep) {
  const Problem problem = maximised_problem();
  const std::vector<double> start(problem.cost.size(), 1.5);
  ASSERT_FALSE(is_feasible(problem, start));
  for (const Guide guide : kGuides) {
    std::int64_t calls = 0;
    std::int64_t infeasible_points = 0;
    double best = -kInfinity;
    Options options = guided_by(guide);
    options.on_step = [&](const Progress& progress) {
      EXPECT_EQ(progress.steps.total, calls);
      EXPECT_TRUE(calls++ > 0 || distance(progress.x, start) < 1e-12);
      EXPECT_NEAR(progress.objective, objective_at(problem, progress.x), 1e-9);
      EXPECT_EQ(progress.feasible, static_cast<bool>(is_feasible(problem, progress.x)));
      EXPECT_GE(progress.feasible ? progress.objective : -kInfinity, best - 1e-9);
      best = progress.feasible ? progress.objective : best;
      infeasible_points += progress.feasible ? 0 : 1;
      return true;
    };
    Solver solver(problem, options);
    solver.start_from(start);
    const Result& result = solver.solve();
    EXPECT_EQ(calls, result.steps.total + 1);
    EXPECT_EQ(infeasible_points, result.steps.feasibility);
    EXPECT_NEAR(best, result.objective, 1e-6);
  }
}

TEST(Callback, MayStopOrThrowAndTheNextSolveGoesOn) {
  const Problem problem = maximised_problem();
  int calls = 0;
  double seen = 0.0;
  Options options;
  options.walk = Walk::primal;
  options.on_step = [&](const Progress& progress) {
    seen = progress.objective;
    if (++calls == 7) throw std::logic_error("from the callback");
    return calls != 4;
  };
  Solver solver(problem, options);
  const Result stopped = solver.solve();
  EXPECT_EQ(stopped.status, Status::interrupted);
  EXPECT_EQ(stopped.steps.total, 3);
  EXPECT_TRUE(is_feasible(problem, stopped.x));
  EXPECT_NEAR(stopped.objective, seen, 1e-6);
  EXPECT_THROW(solver.solve(), std::logic_error);
  EXPECT_TRUE(is_right(problem, solver.solve(), glpk_answer(problem, Arithmetic::floating)));
}

}  // namespace
}  // namespace smm::test
