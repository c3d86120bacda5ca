#include "infer/plan.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "core/lp/validation.hpp"
#include "generator/random_problems.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

struct Planned {
  explicit Planned(Problem given, Options chosen = {})
      : problem(validated(std::move(given))), options(std::move(chosen)) {}

  Problem problem;
  Options options;
  std::vector<double> scratch = problem.cost;
  Planner planner{problem, options, make_layout(problem.matrix, options), scratch};
};

std::vector<Plan> all_attempts(const Planner& planner, const Situation& situation) {
  std::vector plans{planner.plan(situation)};
  while (const std::optional<Plan> next = planner.recovery(plans.back(), situation))
    plans.push_back(*next);
  return plans;
}

// Most columns stay on their bounds, so sweeps can read few of them.
Problem boxed_packing(Random& random) {
  Problem problem = dense_problem(60, 2500, random);
  for (double& value : problem.matrix.values()) value = std::abs(value);
  for (double& cost : problem.cost) cost = -std::abs(cost);
  problem.sense = Sense::minimize;
  std::ranges::fill(problem.lower, 0.0);
  return problem;
}

Problem problem_of_kind(int seed) {
  Random random(seed);
  switch (seed % 6) {
    case 5:
      return boxed_packing(random);
    case 0:
      return dense_problem(2 + seed % 7, 3 + seed, random);
    case 1:
      return dense_problem(60, 240, random);
    case 2:
      return dense_problem(20, 150, random);
    case 3:
      return planning_problem(300, random);
    default:
      return small_integer_problem(random);
  }
}

TEST(Plan, OfASparseProblemPresolvesOnlyFromColdAndWhereNoPointsAreWanted) {
  Random random(1);
  const Planned sparse(planning_problem(400, random));
  EXPECT_EQ(sparse.planner.plan({}), (Plan{true, StartKind::crash, EngineKind::simplex}));
  EXPECT_EQ(sparse.planner.plan({.wants_points = true}),
            (Plan{false, StartKind::crash, EngineKind::simplex}));
  EXPECT_EQ(sparse.planner.plan({.has_previous = true}),
            (Plan{false, StartKind::previous, EngineKind::simplex}));
  EXPECT_TRUE(sparse.planner.plan({.asked = Start::plain, .has_previous = true}).presolves);
}

TEST(Plan, TakesLooksOnALargeDenseProblemUnlessAnotherStartIsAskedFor) {
  Random random(1);
  const Planned dense(dense_problem(60, 240, random));
  EXPECT_EQ(dense.planner.plan({}).start, StartKind::looks);
  EXPECT_EQ(dense.planner.plan({.asked = Start::plain}).start, StartKind::crash);
  EXPECT_EQ(dense.planner.plan({.asked = Start::given}).start, StartKind::given);
  EXPECT_EQ(dense.planner.plan({.has_previous = true}).start, StartKind::previous);
  EXPECT_EQ(Planned(dense.problem, guided_by(Guide::edge)).planner.plan({}).start,
            StartKind::crash);
}

TEST(Plan, RecoversByAColdStartThenTheOtherEngineThen256Bits) {
  Random random(1);
  const Planned dense(dense_problem(60, 240, random));
  EXPECT_EQ(
      all_attempts(dense.planner, {.has_previous = true}),
      (std::vector<Plan>{{false, StartKind::previous, EngineKind::simplex, Attempt::first},
                         {false, StartKind::crash, EngineKind::simplex, Attempt::cold},
                         {false, StartKind::crash, EngineKind::surface, Attempt::other_engine},
                         {false, StartKind::previous, EngineKind::precise, Attempt::precise}}));
}

TEST(Plan, KeepsToTheMethodThatIsAskedForInEveryAttempt) {
  for (const int seed : seeds(20)) {
    for (const Method method : {Method::simplex, Method::surface}) {
      Options options;
      options.method = method;
      const Planned planned(problem_of_kind(seed), options);
      for (const Plan& plan : all_attempts(planned.planner, {.has_previous = seed % 2 == 0}))
        EXPECT_TRUE(method_of(plan, planned.planner.layout).starts_with(to_string(method)));
    }
  }
}

// Cold, and again after a change.
std::vector<Result> two_solves(const Problem& problem, const Options& options) {
  Solver solver(problem, options);
  std::vector results{solver.solve()};
  std::vector<double> sides = solver.problem().row_upper;
  for (std::size_t i = 0; i < sides.size(); i += 3) sides[i] += 0.25;
  solver.update({.row_upper = sides});
  results.push_back(solver.solve());
  return results;
}

TEST(Watching, ChangesNoStep) {
  for (const int seed : seeds(60)) {
    const Problem problem = problem_of_kind(seed);
    const std::vector<Result> alone = two_solves(problem, {});
    std::vector<Options> watchers(4);
    watchers[0].time_limit = 1000.0;
    watchers[1].step_limit = 1 + std::max(alone[0].steps.total, alone[1].steps.total);
    watchers[2].on_poll = [](const Steps&) { return true; };
    watchers[3].log = true;
    if (!make_layout(problem.matrix, {}).is_sparse)
      watchers.emplace_back().on_step = [](const Progress&) { return true; };
    for (const Options& options : watchers) {
      ::testing::internal::CaptureStderr();
      const std::vector<Result> watched = two_solves(problem, options);
      EXPECT_EQ(::testing::internal::GetCapturedStderr().empty(), !options.log);
      for (std::size_t k = 0; k < alone.size(); ++k) {
        EXPECT_EQ(watched[k].steps.total, alone[k].steps.total) << "seed " << seed;
        EXPECT_EQ(watched[k].method, alone[k].method) << "seed " << seed;
        EXPECT_EQ(watched[k].x, alone[k].x) << "seed " << seed;
      }
    }
  }
}

}  // namespace
}  // namespace smm::test
