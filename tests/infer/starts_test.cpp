// The contract of Starter, on every start.
#include "infer/starts/starts.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <stdexcept>
#include <string>
#include <tuple>

#include "core/lp/validation.hpp"
#include "generator/random_problems.hpp"
#include "infer/engines.hpp"
#include "infer/random_family.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

struct StartCase {
  const char* name;
  StartKind kind;
  /// From the optimum of a problem that is a little different.
  void (*prepare)(Starts& starts, const Result& near) = [](Starts&, const Result&) {};
};

const StartCase kStartCases[] = {
    {"Crash", StartKind::crash},
    {"Previous", StartKind::previous,
     [](Starts& starts, const Result& near) {
       starts.previous().hold_basis({near.basis.columns, near.basis.rows});
     }},
    {"Point", StartKind::given,
     [](Starts& starts, const Result& near) { starts.given().hold_point(near.x); }},
    {"PointAndDuals", StartKind::given,
     [](Starts& starts, const Result& near) { starts.given().hold_solution(near.x, near.duals); }},
    {"Looks", StartKind::looks},
    {"Prediction", StartKind::prediction},
};

Problem start_problem(int seed) {
  Random random(seed);
  return validated(seed % 3 == 0   ? dense_problem(30, 90, random)
                   : seed % 3 == 1 ? degenerate_problem(12, 40, random)
                                   : planning_problem(60, random));
}

// The parts of a solver, up to its start.
struct StartBench {
  StartBench(const StartCase& tried, int seed, Factorisation factorisation = Factorisation::dense)
      : problem(start_problem(seed)),
        options(with_family(problem, seed)),
        layout(make_layout(problem.matrix, options, {.factorisation = factorisation})),
        starts(job, options),
        start(prepared(tried.kind)) {
    Problem other = problem;
    Random random(seed);
    for (double& cost : other.cost) cost *= random.uniform(0.9, 1.1);
    tried.prepare(starts, Solver(other).solve());
  }

  Starter& prepared(StartKind kind) {
    starts.predict_by(learned);
    return starts[kind];
  }

  static Options with_family(const Problem& problem, int seed) {
    Random random(seed);
    Options options;
    options.model = random_family(problem.matrix, seed % 3, random);
    return options;
  }

  Problem problem;
  Options options;
  Layout layout;
  std::shared_ptr<const LearnedCore> learned =
      LearnedCore::make(problem.matrix, family_for(options));
  Budget budget;
  Arena arena;
  Job job{problem, budget, arena};
  Starts starts;
  Starter& start;
};

template <typename T>
std::vector<T> listed(std::span<const T> values) {
  return {values.begin(), values.end()};
}

auto content_of(const Guess& guess) {
  const BasisView basis = guess.basis.value_or(BasisView{});
  return std::tuple(listed(basis.columns), listed(basis.rows), listed(guess.point),
                    listed(guess.ranking.walls));
}

class EveryStart : public ::testing::TestWithParam<StartCase> {};
INSTANTIATE_TEST_SUITE_P(Contract, EveryStart, ::testing::ValuesIn(kStartCases),
                         [](const auto& tried) { return std::string(tried.param.name); });

TEST_P(EveryStart, GivesAGuessThatFitsTheProblem) {
  int guesses = 0;
  for (const int seed : seeds(12)) {
    StartBench bench(GetParam(), seed);
    const std::size_t n = bench.problem.cost.size();
    const std::size_t walls = n + bench.problem.row_lower.size();
    const Guess guess = bench.start.guess(false).value_or(Guess{});
    guesses += guess.is_plain() ? 0 : 1;
    EXPECT_TRUE(guess.point.empty() || guess.point.size() == n);
    EXPECT_TRUE(guess.multipliers.empty() || guess.multipliers.size() == walls);
    EXPECT_TRUE(guess.is_sure.empty() || guess.is_sure.size() == walls);
    if (guess.basis) {
      EXPECT_NO_THROW(
          validate(Basis{listed(guess.basis->columns), listed(guess.basis->rows)}, bench.problem));
    }
    std::set<int> ranked;
    for (const int wall : guess.ranking.walls) {
      ASSERT_TRUE(guess.basis && wall >= 0 && wall < static_cast<int>(walls));
      EXPECT_TRUE(ranked.insert(wall).second);
      EXPECT_EQ(std::abs(guess.ranking.sides[wall]), 1);
    }
  }
  EXPECT_EQ(guesses > 0, GetParam().kind != StartKind::crash);
}

TEST_P(EveryStart, GivesTheSameGuessIfItIsCutShortAndGoesOn) {
  struct EveryOtherPoll final : Observer {
    bool poll(const Steps& /*steps*/) override { return ++polls % 2 == 0; }
    bool see(const Steps& /*steps*/, const WalkPoint& /*point*/) override { return true; }
    int polls = 0;
  };
  for (const int seed : seeds(6)) {
    StartBench whole(GetParam(), seed);
    StartBench cut(GetParam(), seed);
    EveryOtherPoll observer;
    cut.budget.begin(Budget::Clock::now(), {.observer = &observer});
    std::optional<Guess> guess = cut.start.guess(false);
    for (int call = 0; !guess && call < 1000; ++call) guess = cut.start.guess(true);
    ASSERT_TRUE(guess.has_value());
    EXPECT_EQ(content_of(guess.value_or(Guess{})),
              content_of(whole.start.guess(false).value_or(Guess{})));
  }
}

TEST_P(EveryStart, LeadsEachEngineToTheOptimum) {
  for (const int seed : seeds(12)) {
    for (const auto& [kind, factorisation] : {std::pair{EngineKind::simplex, Factorisation::dense},
                                              {EngineKind::simplex, Factorisation::sparse},
                                              {EngineKind::surface, Factorisation::dense}}) {
      StartBench bench(GetParam(), seed, factorisation);
      const Problem& problem = bench.problem;
      ProofChecker checker(problem.matrix, Scenario::of(problem), bench.arena, 1e-7);
      Engines engines(bench.job, bench.options, bench.layout, checker);
      engines.set_up({.learned = bench.learned}, nullptr);
      Engine& engine = engines[kind];
      engine.start(Changes::all(), bench.start.guess(false).value_or(Guess{}));
      ASSERT_EQ(engine.walk(), Status::optimal) << "seed " << seed;
      std::vector<double> x(problem.cost.size());
      engine.write_point(x);
      const double best = glpk_answer(problem, Arithmetic::floating).objective;
      EXPECT_TRUE(is_feasible(problem, x)) << "seed " << seed;
      EXPECT_NEAR(objective_at(problem, x), best, 1e-7 * (1.0 + std::abs(best))) << "seed " << seed;
    }
  }
}

TEST(Starts, SurviveAPollThatThrowsAtAnyMoment) {
  for (const int seed : seeds(6)) {
    const Problem problem = start_problem(seed);
    const Factorisation factorisation = seed < 3 ? Factorisation::dense : Factorisation::sparse;
    const Result first = Solver(problem).solve();
    for (int fatal = 0; fatal < 8; ++fatal) {
      Solver solver = make_solver(problem, {}, {.factorisation = factorisation});
      solver.set_start(Start::network);
      solver.solve();
      if (factorisation == Factorisation::dense) {
        solver.set_start(Start::network);
      } else {
        solver.start_from(first.x, std::vector<double>(first.duals.size()));
      }
      solver.set_poll([polls = 0, fatal](const Steps&) mutable {
        return polls++ != fatal ? true : throw std::runtime_error("from the poll");
      });
      try {
        solver.solve();
      } catch (const std::runtime_error&) {
        solver.set_poll({});
      }
      EXPECT_TRUE(is_right(problem, solver.solve(), {first.status, first.objective}))
          << "seed " << seed;
    }
  }
}

TEST(RankedStart, OfAnOptimumInFloat32LeavesFewStepsOnEitherFactorisation) {
  const auto rounded = [](std::vector<double> values) {
    for (double& value : values) value = static_cast<float>(value);
    return values;
  };
  for (const Factorisation factorisation : {Factorisation::dense, Factorisation::sparse}) {
    std::int64_t cold = 0;
    std::int64_t ranked = 0;
    for (const int seed : seeds(20)) {
      Random random(seed);
      const Problem problem =
          seed % 2 == 0 ? planning_problem(200, random) : sparse_problem(80, 160, random);
      const auto make = [&] {
        return make_solver(problem, guided_by(Guide::edge), {.factorisation = factorisation});
      };
      const Result first = make().solve();
      Solver solver = make();
      solver.start_from(rounded(first.x), rounded(first.duals));
      EXPECT_TRUE(is_right(solver.problem(), solver.solve(), {first.status, first.objective}));
      solver.start_from(rounded(first.x), rounded(first.duals));
      cold += first.steps.total;
      ranked += solver.solve().steps.total;
    }
    EXPECT_LT(5 * ranked, cold);
  }
}

// The first two rows are the same, so they cannot both be active. The third is the next best.
TEST(RankedStart, TakesTheNextWallInPlaceOfOneThatDependsOnTheOthers) {
  Problem problem;
  problem.cost = {3.0, 1.0};
  problem.matrix = Matrix::dense(3, 2, {1.0, 1.0, 1.0, 1.0, 1.0, -1.0});
  problem.row_lower = {2.0, 2.0, 0.0};
  for (const Factorisation factorisation : {Factorisation::dense, Factorisation::sparse}) {
    Solver solver = make_solver(problem, {}, {.factorisation = factorisation});
    solver.start_from(std::vector{1.01, 0.99}, std::vector{1.0, 1.0, 0.5});
    const Result& result = solver.solve();
    EXPECT_EQ(result.x, (std::vector{1.0, 1.0}));
    EXPECT_EQ(result.steps.total, 0);
  }
}

}  // namespace
}  // namespace smm::test
