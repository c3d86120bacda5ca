// Threads within a solver, solvers on threads, and tuning over ranks.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <future>
#include <vector>

#include "cli/evaluation/tuning.hpp"
#include "generator/random_problems.hpp"
#include "helpers/thread_ranks.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"
#include "smm/smm.hpp"

namespace smm::test {
namespace {

TEST(Threads, OfOneSolverFindTheSameOptimum) {
  Random random(1);
  const Problem problem = dense_problem(10, 30'011, random);
  for (const Guide guide : kGuides) {
    Options options = guided_by(guide);
    const Answer alone{Status::optimal, Solver(problem, options).solve().objective};
    options.threads = 3;
    Solver solver(problem, options);
    EXPECT_TRUE(is_right(problem, solver.solve(), alone)) << to_string(guide);
    solver.start_from(std::vector(10, 1.5));
    EXPECT_TRUE(is_right(problem, solver.solve(), alone)) << to_string(guide);
  }
}

TEST(Threads, ShareTheChecksOfAllRows) {
  Random random(1);
  const Problem problem = dense_problem(2, 270'001, random);
  Options options;
  const Answer alone{Status::optimal, Solver(problem, options).solve().objective};
  options.threads = 3;
  EXPECT_TRUE(is_right(problem, Solver(problem, options).solve(), alone));
  for (const int row : {0, 135'000, 270'000}) {
    for (int part = 0; part < 3; ++part) {
      Problem spoilt = problem;
      *std::array{&spoilt.row_lower[row], &spoilt.row_upper[row],
                  &spoilt.matrix.values()[2 * std::size_t{1} * row]}[part] = NAN;
      EXPECT_THROW(Solver(spoilt, options), Error) << "row " << row << ", part " << part;
    }
  }
}

// With threads, the set-up has zeroed the duals for the first proof.
TEST(Threads, LeaveNoDualsBehind) {
  Random random(1);
  Problem problem = dense_problem(10, 30'011, random);
  Options options;
  options.threads = 2;
  options.step_limit = 0;
  Solver cut_short(problem, options);
  EXPECT_TRUE(cut_short.solve().duals.empty());
  cut_short.set_limits(kInfinity, std::nullopt);
  options.step_limit.reset();
  Solver solver(problem, options);
  for (int turn = 0; turn < 2; ++turn) {
    const Answer alone{Status::optimal, Solver(problem).solve().objective};
    for (Solver* each : {&solver, &cut_short}) {
      each->update({.cost = problem.cost});
      EXPECT_TRUE(is_right(problem, each->solve(), alone)) << turn;
    }
    for (double& cost : problem.cost) cost = -cost;
  }
}

TEST(Threads, WithSolversOfTheirOwnDoNotMeet) {
  const auto optima = [] {
    std::vector<double> points;
    for (int seed = 0; seed < 150; ++seed) {
      Random random(seed);
      Solver solver(seed % 2 == 0 ? dense_problem(15, 60, random) : sparse_problem(30, 60, random),
                    guided_by(kGuides[seed % 3]));
      const Result& result = solver.solve();
      points.insert(points.end(), result.x.begin(), result.x.end());
    }
    return points;
  };
  std::array<std::future<std::vector<double>>, 4> together;
  for (auto& future : together) future = std::async(std::launch::async, optima);
  const std::vector<double> expected = optima();
  ASSERT_FALSE(expected.empty());
  for (auto& future : together) EXPECT_TRUE(future.get() == expected);
}

Instance far_start(std::uint64_t number) {
  Random random(7, number);
  Problem opposite = dense_problem(10, 40, random);
  Instance instance{opposite, {}};
  opposite.sense = Sense::minimize;
  instance.start = Solver(opposite, guided_by(Guide::edge)).solve().x;
  return instance;
}

TunedNetwork tune_briefly(int generations, const Communicator& world, int threads) {
  TuningSettings settings;
  settings.generations = generations;
  settings.pairs = 16;
  settings.problems = 6;
  settings.validation_problems = 40;
  return tune(untrained_network({}, std::array{8}, 1), far_start, settings, 1, world, threads,
              [](const TuningReport&) {});
}

TEST(Tuning, LowersTheStepsOnUnseenProblems) {
  const auto steps_of = [](const Network& network) {
    Options options;
    options.model = make_model(network);
    double steps = 0.0;
    for (std::uint64_t k = 0; k < 100; ++k)
      steps += static_cast<double>(solve(far_start(1'000'000 + k), options).steps.total);
    return steps;
  };
  const TunedNetwork tuned = tune_briefly(30, Communicator::alone(), 1);
  EXPECT_LT(tuned.best.cost, tuned.first.cost);
  EXPECT_LT(steps_of({{}, tuned.layers, {}}),
            0.95 * steps_of(untrained_network({}, std::array{8}, 1)));
}

TEST(Tuning, DoesNotDependOnThreadsOrMembers) {
  const TunedNetwork alone = tune_briefly(4, Communicator::alone(), 1);
  ASSERT_GT(alone.best.generation, 0);
  EXPECT_EQ(tune_briefly(4, Communicator::alone(), 2).layers, alone.layers);
  run_on_ranks(2, [&](const Communicator& world) {
    EXPECT_EQ(tune_briefly(4, world, 1).layers, alone.layers);
  });
}

}  // namespace
}  // namespace smm::test
