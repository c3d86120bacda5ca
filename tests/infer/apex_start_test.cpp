#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "generator/assorted_problem.hpp"
#include "generator/dense_draft.hpp"
#include "generator/dense_kinds.hpp"
#include "generator/random_problems.hpp"
#include "model/apex_weights.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

Result solved(const Problem& problem, const Options& options = {},
              std::optional<Start> start = Start::network) {
  Solver solver(problem, options);
  if (start) solver.set_start(*start);
  return solver.solve();
}

template <typename Change>
Options with_changed_network(const Change& change) {
  Network network = shipped_network();
  change(network);
  Options options;
  options.model = make_model(std::move(network));
  return options;
}

Problem tangent_planes(int columns, int seed = 1) {
  Random random(seed);
  return dense_problem(columns, 4 * columns, random);
}

// The least sum of 240 non-negative columns that meets equalities on a point with `support`
// nonzeros. Each equality is given `copies` times.
Problem recovery(int equalities, int copies, int support, int seed) {
  Random random(seed);
  DenseDraft draft(equalities * copies, 240);
  draft.cost.assign(draft.columns, 1.0);
  draft.lower.assign(draft.columns, 0.0);
  const std::vector<double> point(support, 1.0);
  for (int i = 0; i < draft.rows; ++i) {
    if (i % copies == 0) random.fill_normal(draft.row(i));
    if (i % copies != 0) std::ranges::copy(draft.row(i - 1), draft.row(i).begin());
    draft.row_lower[i] = draft.row_upper[i] = draft.product(i, point);
  }
  return draft.finish();
}

TEST(ApexStart, LeadsToTheOptimumOfEveryKind) {
  Random random(1);
  for (const std::span<const DenseKind> kinds : {training_kinds(), held_out_kinds()}) {
    for (const DenseKind& kind : kinds) {
      for (const double aspect : {kind.least_aspect, kind.most_aspect}) {
        const Problem problem = kind.draw(random.integer(4, 30), aspect, random);
        const Result result = solved(problem);
        EXPECT_TRUE(is_right(problem, result, glpk_answer(problem, Arithmetic::floating)))
            << kind.name;
        EXPECT_GT(result.looks, 0) << kind.name;
      }
    }
  }
}

TEST(ApexStart, AssortedProblemsAllHaveAnOptimum) {
  for (const int seed : seeds(300)) {
    Random random(seed);
    const int rows = random.integer(4, 40);
    const Problem problem = assorted_problem(rows, random.integer(4, 40), random);
    const Result result = solved(problem);
    EXPECT_EQ(result.status, Status::optimal) << seed;
    EXPECT_TRUE(is_proven(problem, result)) << seed;
  }
}

TEST(ApexStart, TakesFewerStepsThanTheUntrainedLooksAndTheEdgeRule) {
  const Options untrained = with_changed_network([](Network& n) { set_control_apex(n, 0); });
  std::int64_t steps[3] = {};
  Random random(2);
  for (const DenseKind& kind : held_out_kinds()) {
    for (int draw = 0; draw < 6; ++draw) {
      const Problem problem = kind.draw(60, kind.least_aspect, random);
      steps[0] += solved(problem).steps.total;
      steps[1] += solved(problem, untrained).steps.total;
      steps[2] += solved(problem, guided_by(Guide::edge), {}).steps.total;
    }
  }
  EXPECT_LT(steps[0], 0.85 * static_cast<double>(steps[1]));
  EXPECT_LT(steps[1], 0.4 * static_cast<double>(steps[2]));
}

TEST(ApexStart, LeavesFewerStepsThanATenthOfTheOrder) {
  std::int64_t steps = 0;
  for (int seed = 1; seed <= 6; ++seed) steps += solved(tangent_planes(150, seed)).steps.total;
  EXPECT_LT(steps, 6 * 150 / 10);
}

// Otherwise they are too weak a control, and flatter the network.
TEST(ApexStart, TheUntrainedLooksDoNotGrowTooSureInALongStage) {
  const Options untrained = with_changed_network([](Network& n) { set_control_apex(n, 0); });
  std::int64_t steps = 0;
  for (int seed = 1; seed <= 4; ++seed)
    steps += solved(tangent_planes(350, seed), untrained).steps.total;
  EXPECT_LT(steps, 4 * 350 / 20);
}

Options with_longer_focused_steps(float log_factor) {
  return with_changed_network([&](Network& network) {
    set_control_apex(network, 0);
    std::vector<float>& looks = network.parts.at("apex.looks").values;
    const std::size_t first_focused = ApexWeights::of(network).place_of(kFocused, 0) * kLookWeights;
    for (std::size_t log_step = first_focused; log_step < looks.size(); log_step += kLookWeights)
      looks[log_step] += log_factor;
  });
}

// At their full pace, these would leave four times the order.
TEST(ApexStart, LooksThatDivergeSlowDown) {
  const Options rash = with_longer_focused_steps(0.4F);
  std::int64_t steps = 0;
  for (int seed = 1; seed <= 4; ++seed)
    steps += solved(tangent_planes(200, seed), rash).steps.total;
  EXPECT_LT(steps, 4 * 500);
}

TEST(ApexStart, ASecondStageThatRunsAwayEndsEarlyAndTheFirstOneRanks) {
  const Problem problem = tangent_planes(200);
  const Result result = solved(problem, with_longer_focused_steps(2.0F));
  EXPECT_TRUE(is_proven(problem, result));
  EXPECT_EQ(result.start, Start::network);
  EXPECT_LT(result.looks, solved(problem).looks);
  EXPECT_LT(result.steps.total, 200);
}

TEST(ApexStart, IsChosenFromTheShapeOrByTheUserAndIsReported) {
  Solver solver(tangent_planes(50));
  const auto next = [&](std::optional<Start> wish) {
    if (wish) solver.set_start(*wish);
    const Result& result = solver.solve();
    return std::pair{result.start, result.looks};
  };
  EXPECT_EQ(next({}), std::pair(Start::network, 24));
  EXPECT_EQ(next({}), std::pair(Start::previous, 0));
  EXPECT_EQ(next(Start::plain), std::pair(Start::plain, 0));
  EXPECT_EQ(next(Start::network), std::pair(Start::network, 24));
  EXPECT_EQ(solved(tangent_planes(10), {}, {}).looks, 0);
  EXPECT_EQ(solved(tangent_planes(10)).start, Start::network);
  EXPECT_EQ(solved(tangent_planes(50), guided_by(Guide::edge)).looks, 0);
  const Options without = with_changed_network([](Network& network) { network.parts.clear(); });
  EXPECT_EQ(solved(tangent_planes(50), without).start, Start::plain);

  Random random(1);
  const DenseKind& without_corner = held_out_kinds()[1];
  EXPECT_EQ(solved(without_corner.draw(100, 4.0, random), {}, {}).looks, 32);
  Problem loose = tangent_planes(50);
  loose.row_upper.assign(loose.row_upper.size(), 100.0);
  EXPECT_EQ(solved(loose, {}, {}).looks, 0);
}

TEST(ApexStart, TheChoiceWeighsBothSidesOfTheShapeAndTheFreeColumns) {
  Random random(1);
  const auto is_looked_at = [](const Problem& problem) {
    return solved(problem, {}, {}).looks > 0;
  };
  const DenseKind& wide = *std::ranges::find(training_kinds(), "standard form", &DenseKind::name);
  EXPECT_FALSE(is_looked_at(wide.make(32, 45, random)));
  EXPECT_TRUE(is_looked_at(wide.make(20, 160, random)));
  EXPECT_FALSE(is_looked_at(wide.make(20, 400, random)));
  EXPECT_TRUE(is_looked_at(wide.make(48, 1200, random)));

  const auto unboxed = [](Problem problem) {
    problem.lower = problem.upper = {};
    return problem;
  };
  EXPECT_FALSE(is_looked_at(dense_problem(20, 160, random)));
  EXPECT_TRUE(is_looked_at(unboxed(dense_problem(20, 160, random))));
  EXPECT_FALSE(is_looked_at(unboxed(dense_problem(24, 96, random)))) << "it has a small engine";
}

// Costs and sides lie between `least` and 1. The more alike they are, the longer is the walk.
Problem covering(int rows, int columns, double least, int seed) {
  Random random(seed);
  DenseDraft draft(rows, columns);
  draft.lower.assign(columns, 0.0);
  for (double& cost : draft.cost) cost = random.uniform(least, 1.0);
  for (int i = 0; i < rows; ++i) {
    for (double& amount : draft.row(i)) amount = random.uniform(0.0, 1.0);
    draft.row_lower[i] = random.uniform(least, 1.0);
  }
  return draft.finish();
}

TEST(ApexStart, TheChoiceTellsLongWalksOverCoveringProblemsFromShortOnes) {
  for (const auto& [rows, columns] : {std::pair{100, 200}, std::pair{400, 100}}) {
    int long_walks_looked_at = 0;
    int short_walks_looked_at = 0;
    for (int seed = 1; seed <= 10; ++seed) {
      long_walks_looked_at += solved(covering(rows, columns, 0.8, seed), {}, {}).looks > 0 ? 1 : 0;
      short_walks_looked_at += solved(covering(rows, columns, 0.1, seed), {}, {}).looks > 0 ? 1 : 0;
    }
    EXPECT_GE(long_walks_looked_at, 7) << rows;
    EXPECT_LE(short_walks_looked_at, 3) << rows;
  }
}

TEST(ApexStart, LooksAtTheProblemAsItIsAfterAnUpdate) {
  Solver solver(tangent_planes(40));
  solver.solve();
  const Problem other = tangent_planes(40, 2);
  solver.update({.cost = other.cost, .matrix = other.matrix.values()});
  solver.set_start(Start::network);
  const Result& result = solver.solve();
  EXPECT_TRUE(is_proven(other, result));
  EXPECT_EQ(result.steps.total, solved(other).steps.total);
}

TEST(ApexStart, AnyWeightsCostOnlyTime) {
  const Problem problem = tangent_planes(40);
  const Answer answer = glpk_answer(problem, Arithmetic::floating);
  for (const char* part : {"apex.looks", "apex.score"}) {
    for (const float weight : {std::numeric_limits<float>::quiet_NaN(), 1e30F, -3.0F, 0.0F}) {
      const Result result = solved(problem, with_changed_network([&](Network& network) {
                                     std::ranges::fill(network.parts.at(part).values, weight);
                                   }));
      EXPECT_TRUE(is_right(problem, result, answer)) << part << " of " << weight;
      EXPECT_TRUE(!std::isnan(weight) || result.start == Start::plain);
    }
  }
}

TEST(ApexStart, InfeasibleUnboundedAndDegenerateProblemsGetTheirVerdicts) {
  Problem infeasible = tangent_planes(40);
  infeasible.row_upper.assign(infeasible.row_upper.size(), -1.0);
  EXPECT_TRUE(is_right(infeasible, solved(infeasible), {Status::infeasible}));

  Random random(3);
  Problem unbounded = dense_problem(40, 50, random);
  unbounded.lower.assign(40, -kInfinity);
  unbounded.upper.assign(40, kInfinity);
  EXPECT_TRUE(is_right(unbounded, solved(unbounded), {Status::unbounded}));

  for (int draw = 0; draw < 10; ++draw) {
    Problem problem = degenerate_problem(35, 120, random);
    if (draw == 0) problem.cost.assign(35, 0.0);
    EXPECT_TRUE(is_right(problem, solved(problem), glpk_answer(problem, Arithmetic::floating)));
  }
}

TEST(ApexStart, RepeatedRowsDoNotCrowdOthersOutOfTheBasis) {
  std::int64_t steps = 0;
  for (int seed = 1; seed <= 6; ++seed) {
    const Problem problem = recovery(40, 2, 240, seed);
    const Result result = solved(problem);
    EXPECT_TRUE(is_proven(problem, result));
    steps += result.steps.total;
  }
  EXPECT_LT(steps, 6 * 25);
}

TEST(ApexStart, GivesUpHalfwayOnAVeryDegenerateVertexNearThePlainStart) {
  const Problem problem = recovery(80, 1, 4, 1);
  const Result result = solved(problem);
  EXPECT_TRUE(is_right(problem, result, {Status::optimal, 4.0}));
  EXPECT_EQ(result.start, Start::plain);
  EXPECT_EQ(2 * result.looks, solved(recovery(80, 1, 240, 1)).looks);
}

// The least share of the first column's inputs from which a mix of columns makes its outputs. That
// is the column itself, where every row is tight.
Problem envelopment(int rows) {
  Random random(1);
  DenseDraft draft(rows, 3 * rows + 1);
  draft.lower.assign(draft.columns, 0.0);
  draft.lower.back() = -kInfinity;
  draft.cost.back() = 1.0;
  for (int i = 0; i < rows; ++i) {
    const std::span<double> row = draft.row(i);
    for (double& amount : row) amount = random.uniform(1.0, 10.0);
    const bool is_input = 2 * i < rows;
    row.back() = is_input ? -row.front() : 0.0;
    if (is_input) draft.row_upper[i] = 0.0;
    if (!is_input) draft.row_lower[i] = row.front();
  }
  return draft.finish();
}

TEST(ApexStart, GivesUpOnSuchAVertexAlsoWhereItHasFoundOnlyPartOfItsWalls) {
  const Problem problem = envelopment(400);
  const Result result = solved(problem);
  EXPECT_TRUE(is_right(problem, result, {Status::optimal, 1.0}));
  EXPECT_GT(result.looks, 0);
  EXPECT_EQ(result.start, Start::plain);
}

TEST(ApexStart, SmallProblemsOfEveryFormGetTheirVerdicts) {
  for (const int seed : seeds(600)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    EXPECT_TRUE(is_right(problem, solved(problem), glpk_answer(problem, Arithmetic::exact)))
        << seed;
  }
}

TEST(ApexStart, WithoutAStepItGivesAFeasiblePointNearTheOptimum) {
  const Problem problem = tangent_planes(100);
  Options options;
  options.step_limit = 0;
  Solver solver(problem, options);
  solver.set_start(Start::network);
  const Result first = solver.solve();
  EXPECT_EQ(first.status, Status::step_limit);
  EXPECT_TRUE(is_feasible(problem, first.x));
  solver.set_limits(kInfinity, {});
  const Result& last = solver.solve();
  EXPECT_TRUE(is_proven(problem, last));
  EXPECT_GT(first.objective, 0.8 * last.objective);
  EXPECT_LT(last.steps.total, 80);
}

TEST(ApexStart, StopsWhenAskedAndTheNextSolveGoesOn) {
  const Problem problem = tangent_planes(50);
  for (const int allowed : {0, 2, 20}) {
    int polls = 0;
    Options options;
    options.on_poll = [&](const Steps&) { return polls++ < allowed || polls < 0; };
    Solver solver(problem, options);
    const Result stopped = solver.solve();
    EXPECT_EQ(stopped.status, Status::interrupted);
    EXPECT_LT(stopped.looks, 16);
    polls = std::numeric_limits<int>::min();
    EXPECT_TRUE(is_proven(problem, solver.solve()));
  }
}

TEST(ApexStart, SolvesThatAreAllCutShortLoseNoWork) {
  const Problem problem = tangent_planes(70);
  const Result whole = solved(problem, {}, {});
  int polls = 0;
  Options options;
  options.on_poll = [&](const Steps&) { return ++polls % 2 != 0; };
  Solver solver(problem, options);
  std::int64_t steps = 0;
  int looks = 0;
  Result part;
  for (int call = 0; call < 500 && (call == 0 || part.status == Status::interrupted); ++call) {
    part = solver.solve();
    steps += part.steps.total;
    looks = std::max(looks, part.looks);
  }
  EXPECT_TRUE(is_proven(problem, part));
  EXPECT_EQ(looks, whole.looks);
  EXPECT_EQ(steps, whole.steps.total);
}

TEST(ApexStart, IsKeptUnderAStepLimitThatIsEnoughForIt) {
  Options options;
  options.step_limit = 101;
  const Result result = solved(tangent_planes(100), options, {});
  EXPECT_EQ(result.start, Start::network);
  EXPECT_EQ(result.status, Status::optimal);
}

TEST(ApexStart, ThreadsChangeNothing) {
  Random random(4);
  for (const DenseKind& kind : held_out_kinds().subspan(1, 2)) {
    const Problem problem = kind.draw(260, kind.least_aspect, random);
    Options options;
    options.step_limit = 0;
    const Result alone = solved(problem, options);
    options.threads = 2;
    const Result shared = solved(problem, options);
    EXPECT_EQ(alone.start, Start::network);
    EXPECT_EQ(alone.basis.columns, shared.basis.columns);
    EXPECT_EQ(alone.basis.rows, shared.basis.rows);
  }
}

}  // namespace
}  // namespace smm::test
