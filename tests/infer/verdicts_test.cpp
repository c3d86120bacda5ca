// Cold solves against GLPK, with each proof checked a second time.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <utility>

#include "core/support/memory.hpp"
#include "core/surface/walls.hpp"
#include "generator/problem_source.hpp"
#include "generator/random_problems.hpp"
#include "helpers/files.hpp"
#include "model/network.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

TEST(SmallProblems, HaveEveryVerdictInBothLayouts) {
  std::array<std::array<int, 3>, 2> counts{};
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    Arena arena;
    const bool is_sparse = Walls(problem, 1, arena).matrix().is_sparse();
    const Status status = glpk_answer(problem, Arithmetic::exact).status;
    ++counts.at(is_sparse ? 1 : 0).at(static_cast<std::size_t>(status));
  }
  for (const auto& layout : counts) {
    for (const int count : layout) EXPECT_GE(count, 10);
  }
}

TEST(SmallProblems, AgreeWithExactArithmeticHoweverTheyAreWritten) {
  for (const int seed : seeds(2000)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    const Answer answer = glpk_answer(problem, Arithmetic::exact);
    const std::array<std::pair<const char*, Disguise>, 2> disguises{
        {{"permuted", Disguise(in_other_storage(problem), 0.0, random)},
         {"rescaled", Disguise(problem, 4.0, random)}}};
    for (const Guide guide : kGuides) {
      EXPECT_TRUE(is_right(problem, Solver(problem, guided_by(guide)).solve(), answer))
          << "seed " << seed << ", " << to_string(guide) << describe(problem);
      for (const auto& [name, disguise] : disguises) {
        const Result result = disguise.undo(Solver(disguise.problem(), guided_by(guide)).solve());
        EXPECT_TRUE(is_right(problem, result, answer))
            << "seed " << seed << ", " << to_string(guide) << ", " << name
            << describe(disguise.problem());
      }
    }
  }
}

TEST(SmallProblems, AgreeWithExactArithmeticFromAnyStart) {
  for (const int seed : seeds(1000)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    const Answer answer = glpk_answer(problem, Arithmetic::exact);
    Instance instance{problem, problem.cost};
    const double reach = random.chance(0.5) ? 1.0 : random.uniform(0.0, 1000.0);
    for (double& x : instance.start) x = reach * random.integer(-3, 3);
    for (const Guide guide : kGuides) {
      EXPECT_TRUE(is_right(problem, solve(instance, guided_by(guide)), answer))
          << "seed " << seed << ", " << to_string(guide) << describe(problem);
    }
  }
}

TEST(Families, AgreeWithGlpkUnderEveryGuide) {
  for (const FamilyKind kind : {FamilyKind::dense, FamilyKind::sparse, FamilyKind::degenerate,
                                FamilyKind::authors, FamilyKind::planning}) {
    Family family;
    family.kind = kind;
    family.min_variables = 2;
    family.max_variables = 70;
    const ProblemSource source({family}, 1, Purpose::evaluation);
    for (const int seed : seeds(30)) {
      const Instance instance = source.draw(seed);
      const Answer answer = glpk_answer(instance.problem, Arithmetic::floating);
      for (const Guide guide : kGuides) {
        EXPECT_TRUE(is_right(instance.problem, solve(instance, guided_by(guide)), answer))
            << "family " << static_cast<int>(kind) << ", seed " << seed << ", " << to_string(guide);
      }
    }
  }
}

Options with_weights(const std::function<float(float)>& change) {
  Network network = untrained_network({}, std::array{8}, 1);
  for (Layer& layer : network.layers) {
    for (float& weight : layer.weights) weight = change(weight);
  }
  Options options;
  options.model = make_model(std::move(network));
  return options;
}

TEST(BadNetworks, CostStepsButNeverCorrectness) {
  const std::array networks{with_weights([](float) { return NAN; }),
                            with_weights([](float w) { return w * INFINITY; }),
                            with_weights([](float) { return 0.0F; }),
                            with_weights([](float w) { return w; }),
                            with_weights([](float w) { return w * -30.0F; }),
                            with_weights([](float w) { return w * 1e15F; })};
  for (const int seed : seeds(200)) {
    Random random(seed);
    const bool is_small = seed % 10 != 0;
    const Problem problem =
        is_small ? small_integer_problem(random) : dense_problem(25, 100, random);
    const Answer answer = glpk_answer(problem, is_small ? Arithmetic::exact : Arithmetic::floating);
    for (std::size_t k = 0; k < networks.size(); ++k) {
      EXPECT_TRUE(is_right(problem, Solver(problem, networks[k]).solve(), answer))
          << "seed " << seed << ", network " << k << describe(problem);
    }
  }
}

TEST(BadNetworks, AreHelpedInCountedStepsOrElseStall) {
  Random random(1);
  const Problem problem = dense_problem(20, 80, random);
  Options options = with_weights([](float) { return NAN; });
  const Result helped = Solver(problem, options).solve();
  EXPECT_GT(helped.steps.fallback, 0);
  EXPECT_LE(helped.steps.fallback, helped.steps.total);

  options.fallback = false;
  const Result alone = Solver(problem, options).solve();
  EXPECT_EQ(alone.status, Status::stalled);
  EXPECT_EQ(alone.steps.fallback, 0);
  EXPECT_TRUE(is_feasible(problem, alone.x));
}

TEST(EmptyProblems, HaveTheirObviousVerdicts) {
  const auto expect = [](const Problem& problem, const Answer& answer) {
    for (const Guide guide : kGuides) {
      Solver solver(problem, guided_by(guide));
      for (int repeat = 0; repeat < 2; ++repeat)
        EXPECT_TRUE(is_right(solver.problem(), solver.solve(), answer))
            << describe(solver.problem());
    }
  };
  Problem problem;
  problem.offset = 7.0;
  expect(problem, {Status::optimal, 7.0});

  for (const Matrix& rows_alone : {Matrix::dense(2, 0, {}), Matrix::sparse(2, 0, {})}) {
    problem.matrix = rows_alone;
    problem.row_lower = {-1.0, 0.0};
    expect(problem, {Status::optimal, 7.0});
    problem.row_lower = {-1.0, 1.0};
    expect(problem, {Status::infeasible});
  }

  problem = {};
  problem.cost = {1.0, -2.0, 0.0};
  expect(problem, {Status::unbounded});
  problem.lower = {3.0, -kInfinity, -kInfinity};
  problem.upper = {kInfinity, 4.0, kInfinity};
  expect(problem, {Status::optimal, -5.0});
}

TEST(Bounds, Of1e30AreNoBounds) {
  Problem problem;
  problem.cost = {-1.0};
  problem.matrix = Matrix::dense(1, 1, {1e-6});
  problem.row_upper = problem.upper = {1e30};
  EXPECT_EQ(Solver(problem).solve().status, Status::unbounded);
}

TEST(Bounds, FarFromTheOptimumChangeNothing) {
  for (const int seed : seeds(1000)) {
    Random random(seed);
    Problem problem = small_integer_problem(random);
    const Answer answer = glpk_answer(problem, Arithmetic::exact);
    if (answer.status == Status::unbounded || has_crossing_sides(problem)) continue;
    // People write such numbers where they mean no bound.
    const double far = std::pow(10.0, random.integer(6, 20));
    const Problem original = problem;
    for (double& upper : problem.upper) upper = std::min(upper, far);
    for (double& lower : problem.lower) lower = std::max(lower, -far);
    for (const Guide guide : kGuides) {
      EXPECT_TRUE(is_right(original, Solver(problem, guided_by(guide)).solve(), answer))
          << "seed " << seed << ", " << to_string(guide) << describe(problem);
    }
  }
}

TEST(SetUp, RefusesBadProblemsAndOptions) {
  const auto refuses = [](const char* part, void (*spoil)(Problem&, Options&)) {
    Random random(1);
    Problem problem = dense_problem(3, 5, random);
    Options options;
    spoil(problem, options);
    return fails_with(part, [&] { const Solver solver(problem, options); });
  };
  EXPECT_TRUE(refuses("cost has 2", [](Problem& p, Options&) { p.cost.pop_back(); }));
  EXPECT_TRUE(refuses("row_upper has 4", [](Problem& p, Options&) { p.row_upper.pop_back(); }));
  EXPECT_TRUE(refuses("row_names", [](Problem& p, Options&) { p.row_names = {"one"}; }));
  EXPECT_TRUE(refuses("cost[1]", [](Problem& p, Options&) { p.cost[1] = kInfinity; }));
  EXPECT_TRUE(refuses("lower[2]", [](Problem& p, Options&) { p.lower[2] = NAN; }));
  EXPECT_TRUE(refuses("matrix", [](Problem& p, Options&) { p.matrix.values().back() = NAN; }));
  EXPECT_TRUE(refuses("offset", [](Problem& p, Options&) { p.offset = NAN; }));
  EXPECT_TRUE(refuses("threads", [](Problem&, Options& o) { o.threads = 0; }));
  EXPECT_TRUE(refuses("time limit", [](Problem&, Options& o) { o.time_limit = NAN; }));
  EXPECT_TRUE(refuses("step limit", [](Problem&, Options& o) { o.step_limit = -1; }));
}

TEST(SetUp, RefusesAProblemTooLargeForMemory) {
  // Its square matrix of arms would take eight times the memory.
  const int n = static_cast<int>(std::sqrt(memory_limit()));
  Problem problem;
  problem.cost.assign(n, 1.0);
  problem.matrix = Matrix::sparse(1, n, std::array{Matrix::Entry{0, 0, 1.0}});
  Options options;
  options.model = make_model(untrained_network({}, {}, 1));  // It walks only over faces.
  EXPECT_TRUE(fails_with("GB", [&] { const Solver solver(problem, options); }));
}

}  // namespace
}  // namespace smm::test
