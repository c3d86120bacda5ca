// Threads within a solver, solvers on threads, and one solve split over a team.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <future>
#include <vector>

#include "generator/random_problems.hpp"
#include "helpers/collections.hpp"
#include "infer/team_solver.hpp"
#include "infer/thread_team.hpp"
#include "lab/tuning.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"
#include "smm/smm.hpp"

namespace smm::test {
namespace {

Problem rows_of(Problem problem, int begin, int end) {
  const bool was_dense = problem.matrix.is_dense();
  if (!was_dense) problem = in_other_storage(problem);
  const auto cut = [&](std::span<const double> values, std::ptrdiff_t width) {
    return std::vector(values.begin() + begin * width, values.begin() + end * width);
  };
  const int n = problem.matrix.columns();
  problem.matrix = Matrix::dense(end - begin, n, cut(problem.matrix.values(), n));
  problem.row_lower = cut(problem.row_lower, 1);
  problem.row_upper = cut(problem.row_upper, 1);
  return was_dense ? problem : in_other_storage(problem);
}

// Member k holds the rows from cuts[k] to cuts[k + 1]. The result has all their multipliers.
Result solve_in_team(const Problem& problem, const Options& options, const std::vector<int>& cuts) {
  std::vector<Result> results(cuts.size() - 1);
  run_team(static_cast<int>(results.size()), [&](const Team& team) {
    const auto rank = static_cast<std::size_t>(team.rank());
    results[rank] =
        make_team_solver(rows_of(problem, cuts[rank], cuts[rank + 1]), options, team).solve();
  });
  Result whole = results[0];
  for (const Result& part : std::span(results).subspan(1)) {
    EXPECT_EQ(part.status, whole.status);
    EXPECT_EQ(part.steps.total, whole.steps.total);
    EXPECT_EQ(part.x, whole.x);
    whole.duals.insert(whole.duals.end(), part.duals.begin(), part.duals.end());
    whole.farkas.insert(whole.farkas.end(), part.farkas.begin(), part.farkas.end());
  }
  return whole;
}

TEST(Teams, GiveEveryVerdictHoweverTheRowsAreSplit) {
  for (const int seed : seeds(150)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    const int rows = problem.matrix.rows();
    std::vector<int> cuts{0, random.integer(0, rows), rows};
    // A third member, which often has no rows.
    if (random.chance(0.5))
      cuts.push_back(random.chance(0.5) ? cuts[seed / 3 % 3] : random.integer(0, rows));
    std::ranges::sort(cuts);
    Result result;
    EXPECT_NO_THROW(result = solve_in_team(problem, guided_by(kGuides[seed % 3]), cuts));
    EXPECT_TRUE(is_right(problem, result, glpk_answer(problem, Arithmetic::exact)))
        << "seed " << seed << ", cuts " << ::testing::PrintToString(cuts) << describe(problem);
  }
}

TEST(Teams, FindTheOptimumOfOneMember) {
  Random random(1);
  for (const Problem& problem :
       {dense_problem(12, 3000, random), sparse_problem(40, 160, random),
        degenerate_problem(15, 90, random), planning_problem(50, random)}) {
    const int rows = problem.matrix.rows();
    for (const Guide guide : kGuides) {
      const Answer alone{Status::optimal, Solver(problem, guided_by(guide)).solve().objective};
      const Result split = solve_in_team(problem, guided_by(guide), {0, 0, rows / 3, rows});
      EXPECT_TRUE(is_right(problem, split, alone)) << to_string(guide) << describe(problem);
    }
  }
}

TEST(Teams, BlameNoLimitForAWalkThatCreeps) {
  Problem problem = read_problem(collection_folder("hard") + "wide-cycles.lp");
  problem.row_names.clear();
  const Status status = solve_in_team(problem, {}, {0, 1, 3}).status;
  EXPECT_TRUE(status == Status::optimal || status == Status::inaccurate) << to_string(status);
}

TEST(Teams, StopTogetherAtALimit) {
  Random random(1);
  const Problem problem = dense_problem(12, 100, random);
  Options options;
  options.step_limit = 5;
  const Result result = solve_in_team(problem, options, {0, 50, 100});
  EXPECT_EQ(result.status, Status::step_limit);
  EXPECT_TRUE(is_feasible(problem, result.x));
  options.time_limit = 0.0;
  EXPECT_EQ(solve_in_team(problem, options, {0, 50, 100}).status, Status::time_limit);
}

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

TunedNetwork tune_briefly(int generations, const Team& team, int threads) {
  TuningSettings settings;
  settings.generations = generations;
  settings.pairs = 16;
  settings.problems = 6;
  settings.validation_problems = 40;
  return tune(untrained_network({}, std::array{8}, 1), far_start, settings, 1, team, threads,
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
  const TunedNetwork tuned = tune_briefly(30, Team::alone(), 1);
  EXPECT_LT(tuned.best.cost, tuned.first.cost);
  EXPECT_LT(steps_of({{}, tuned.layers, {}}),
            0.95 * steps_of(untrained_network({}, std::array{8}, 1)));
}

TEST(Tuning, DoesNotDependOnThreadsOrMembers) {
  const TunedNetwork alone = tune_briefly(4, Team::alone(), 1);
  ASSERT_GT(alone.best.generation, 0);
  EXPECT_EQ(tune_briefly(4, Team::alone(), 2).layers, alone.layers);
  run_team(2, [&](const Team& team) { EXPECT_EQ(tune_briefly(4, team, 1).layers, alone.layers); });
}

}  // namespace
}  // namespace smm::test
