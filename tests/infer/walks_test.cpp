// Both walks on both factorisations, against exact arithmetic.
#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "generator/problem_source.hpp"
#include "generator/random_problems.hpp"
#include "helpers/files.hpp"
#include "infer/solver_set_up.hpp"
#include "model/network.hpp"
#include "oracles/changes.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

class Walks : public ::testing::TestWithParam<std::tuple<Walk, Factorisation>> {
 protected:
  static Solver solver_for(const Problem& problem, int seed, Options options = {}) {
    options.guide = seed % 2 == 0 ? Guide::network : Guide::edge;
    options.walk = std::get<Walk>(GetParam());
    return make_solver(problem, options, {.factorisation = std::get<Factorisation>(GetParam())});
  }
};

Problem family_problem(int seed) {
  constexpr FamilyKind kKinds[] = {FamilyKind::dense, FamilyKind::sparse, FamilyKind::degenerate,
                                   FamilyKind::authors, FamilyKind::planning};
  Family family;
  family.kind = kKinds[seed % 5];
  family.min_variables = 2;
  family.max_variables = family.kind == FamilyKind::planning ? 300 : 50;
  family.rows_per_variable = seed % 3 == 0 ? 0.5 : seed % 3 == 1 ? 3.0 : 12.0;
  family.start = FamilyStart::standard;
  return ProblemSource({family}, 1, Purpose::evaluation).draw(seed).problem;
}

TEST_P(Walks, AgreeWithExactArithmeticFromCold) {
  for (const int seed : seeds(1500)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    const Answer answer = glpk_answer(problem, Arithmetic::exact);
    EXPECT_TRUE(is_right(problem, solver_for(problem, seed).solve(), answer))
        << "seed " << seed << describe(problem);
    const Disguise disguise(problem, 4.0, random);
    EXPECT_TRUE(
        is_right(problem, disguise.undo(solver_for(disguise.problem(), seed).solve()), answer))
        << "seed " << seed << describe(disguise.problem());
  }
}

TEST_P(Walks, AgreeWithExactArithmeticThroughUpdatesAndBudgets) {
  for (const int seed : seeds(150)) {
    Random random(seed);
    const Problem first = small_integer_problem(random);
    Solver solver = solver_for(first, seed);
    EXPECT_TRUE(follows_changes(solver, first, random)) << "seed " << seed;
  }
}

// These have rows enough for a working set, and structure enough for presolve.
TEST_P(Walks, AgreeWithGlpkOnLargerProblems) {
  for (const int seed : seeds(45)) {
    Problem problem = family_problem(seed);
    Solver solver = solver_for(problem, seed);
    Random random(seed);
    for (int tick = 0; tick < 4; ++tick) {
      ASSERT_TRUE(is_right(problem, solver.solve(), glpk_answer(problem, Arithmetic::floating)))
          << "seed " << seed << ", tick " << tick;
      for (std::size_t i = 0; tick != 1 && i < problem.row_upper.size(); ++i) {
        const double factor = std::exp(0.05 * random.normal());
        problem.row_lower[i] *= factor;
        problem.row_upper[i] *= factor;
      }
      for (double& cost : problem.cost) cost *= tick > 0 ? std::exp(0.3 * random.normal()) : 1.0;
      if (tick == 2) std::ranges::fill(problem.upper, kInfinity);
      solver.update({problem.cost, problem.row_lower, problem.row_upper, {}, problem.upper});
    }
  }
}

TEST(SurfaceMethod, CountsTheStepsThatANetworkChose) {
  std::int64_t scored = 0;
  std::int64_t total = 0;
  for (const int seed : seeds(20)) {
    const bool has_network = seed % 2 == 0;
    Options options = guided_by(has_network ? Guide::network : Guide::edge);
    options.method = Method::surface;
    Solver solver(family_problem(seed), options);
    const Result result = solver.solve();
    EXPECT_LE(result.scored_steps, has_network ? result.steps.total - result.steps.fallback : 0);
    scored += result.scored_steps;
    total += has_network ? result.steps.total : 0;
    EXPECT_EQ(solver.solve().scored_steps, 0);
  }
  EXPECT_GT(scored, 0);
  EXPECT_LT(scored, total);
}

TEST_P(Walks, NeedNoStepFromTheirOwnBasis) {
  for (const int seed : seeds(30)) {
    const Problem problem = family_problem(seed);
    const Result cold = solver_for(problem, seed).solve();
    EXPECT_EQ(cold.start == Start::network, cold.looks > 0);
    const auto zeros =
        std::ranges::count(cold.basis.columns, 0) + std::ranges::count(cold.basis.rows, 0);
    ASSERT_GE(zeros, problem.matrix.rows());
    Solver solver = solver_for(problem, seed);
    solver.start_from_basis(cold.basis);
    const Result& warm = solver.solve();
    EXPECT_TRUE(is_right(problem, warm, {Status::optimal, cold.objective})) << "seed " << seed;
    EXPECT_EQ(warm.start, Start::given);
    if (zeros == problem.matrix.rows()) {
      EXPECT_EQ(warm.steps.total, 0) << "seed " << seed;
    }
    EXPECT_EQ(solver.solve().start, Start::previous);
    solver.set_start(Start::plain);
    EXPECT_EQ(solver.solve().start, Start::plain);
  }
}

TEST_P(Walks, RepairAnyBasis) {
  for (const int seed : seeds(600)) {
    Random random(seed);
    const bool is_small = seed % 40 != 0;
    const Problem problem = is_small ? small_integer_problem(random) : family_problem(seed / 40);
    Basis basis{std::vector<std::int8_t>(problem.cost.size()),
                std::vector<std::int8_t>(problem.row_lower.size())};
    const double active = random.uniform(-0.1, 1.1);
    for (auto* sides : {&basis.columns, &basis.rows}) {
      for (std::int8_t& side : *sides)
        side = !random.chance(active) ? 0 : random.chance(0.5) ? 1 : -1;
    }
    Solver solver = solver_for(problem, seed);
    solver.start_from_basis(basis);
    EXPECT_TRUE(is_right(problem, solver.solve(),
                         glpk_answer(problem, is_small ? Arithmetic::exact : Arithmetic::floating)))
        << "seed " << seed << describe(problem);
  }
}

TEST_P(Walks, ReachTheVerdictInSolvesOfOneStep) {
  for (const int seed : seeds(15)) {
    const Problem problem = family_problem(seed);
    Solver solver = solver_for(problem, seed);
    solver.set_limits(kInfinity, 1);
    Result result = solver.solve();
    for (int call = 0; call < 5000 && result.status == Status::step_limit; ++call) {
      ASSERT_EQ(result.steps.total, 1);
      ASSERT_TRUE(result.x.empty() || is_feasible(problem, result.x));
      result = solver.solve();
    }
    EXPECT_TRUE(is_right(problem, result, glpk_answer(problem, Arithmetic::floating)))
        << "seed " << seed;
  }
}

TEST_P(Walks, ReportTheStartAndEachStep) {
  for (const int seed : seeds(10)) {
    const Problem problem = family_problem(seed);
    std::int64_t calls = 0;
    double last = 0.0;
    Options options;
    options.on_step = [&](const Progress& progress) {
      last = progress.objective;
      EXPECT_EQ(progress.steps.total, calls++);
      EXPECT_NEAR(progress.objective, objective_at(problem, progress.x),
                  1e-6 * (1 + std::abs(progress.objective)));
      return true;
    };
    const Result result = solver_for(problem, seed, options).solve();
    EXPECT_EQ(calls, result.steps.total + 1) << "seed " << seed;
    EXPECT_NEAR(last, result.objective, 1e-4 * (1 + std::abs(last))) << "seed " << seed;
  }
}

TEST_P(Walks, ReportTheOptimumWhereTheFirstPhaseEndsOnIt) {
  Problem problem;
  problem.cost = {-1.0};
  problem.matrix = Matrix::dense(1, 1, {1.0});
  problem.row_upper = {3.0};
  problem.lower = {0.0};
  double last = 0.0;
  Options options;
  options.on_step = [&](const Progress& progress) {
    last = progress.x[0];
    return true;
  };
  solver_for(problem, 1, options).solve();
  EXPECT_EQ(last, 3.0);
}

INSTANTIATE_TEST_SUITE_P(
    Each, Walks,
    ::testing::Combine(::testing::Values(Walk::automatic, Walk::primal, Walk::dual),
                       ::testing::Values(Factorisation::dense, Factorisation::sparse)),
    [](const auto& choice) {
      return std::string(to_string(std::get<Walk>(choice.param))) +
             (std::get<Factorisation>(choice.param) == Factorisation::dense ? "Dense" : "Sparse");
    });

TEST(Methods, RunAsAskedAndAgreeWithGlpk) {
  for (const int seed : seeds(30)) {
    const Problem problem = family_problem(seed);
    const Answer answer = glpk_answer(problem, Arithmetic::floating);
    for (const Method method : {Method::simplex, Method::surface}) {
      Options options = guided_by(kGuides[seed % 3]);
      options.method = method;
      options.walk = seed % 2 == 0 ? Walk::automatic : Walk::primal;
      const Result result = Solver(problem, options).solve();
      EXPECT_TRUE(is_right(problem, result, answer)) << "seed " << seed;
      EXPECT_TRUE(result.method.starts_with(to_string(method))) << result.method << ", " << seed;
      if (method == Method::simplex) EXPECT_EQ(result.scored_steps, 0);
    }
  }
}

TEST(Methods, AreImpliedByADirectionNetworkAloneOrByNoFallbackUnlessOneIsNamed) {
  const Problem problem = family_problem(9);
  Options alone;
  alone.model = make_model(untrained_network({}, {}, 1));
  Options strict;
  strict.fallback = false;
  EXPECT_TRUE(Solver(problem).solve().method.starts_with("simplex"));
  for (Options options : {alone, strict}) {
    EXPECT_EQ(Solver(problem, options).solve().method, "surface");
    options.method = Method::simplex;
    options.walk = Walk::dual;
    EXPECT_TRUE(Solver(problem, options).solve().method.starts_with("simplex"));
    options.method = Method::surface;
    EXPECT_THROW(Solver(problem, options), Error);
  }
}

TEST(Bases, OfTheWrongSizeOrWithOtherValuesAreRefused) {
  Random random(1);
  Solver solver(dense_problem(3, 5, random));
  EXPECT_TRUE(fails_with("basis.columns has 2", [&] {
    solver.start_from_basis({{0, 0}, {0, 0, 0, 0, 0}});
  }));
  EXPECT_TRUE(fails_with("basis.rows has 0", [&] { solver.start_from_basis({{0, 0, 0}, {}}); }));
  EXPECT_TRUE(fails_with("basis.rows[1] is 2", [&] {
    solver.start_from_basis({{0, 0, 0}, {0, 2, 0, 0, 0}});
  }));
  EXPECT_TRUE(fails_with("given", [&] { solver.set_start(Start::given); }));
  EXPECT_EQ(solver.solve().start, Start::plain);
}

}  // namespace
}  // namespace smm::test
