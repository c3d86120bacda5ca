// What solve_many answers, beside GLPK and the second checker.
#include <set>

#include "infer/batch/scenario_list.hpp"

namespace smm::test {
namespace {

void expect_right(const std::vector<Problem>& problems, const Batch& batch, int seed) {
  ASSERT_EQ(batch.status.size(), problems.size());
  for (std::size_t k = 0; k < problems.size(); ++k) {
    const Problem& problem = problems[k];
    const Result result = result_at(batch, k);
    // The second checker proves each. GLPK is slower, and sees some.
    ASSERT_TRUE(k % 8 == 0 ? is_right(problem, result, glpk_answer(problem, Arithmetic::floating))
                           : is_proven(problem, result))
        << "seed " << seed << ", scenario " << k;
    for (int i = 0; i < problem.matrix.rows() && !result.x.empty(); ++i) {
      const double value = row_value(problem, i, result.x);
      ASSERT_NEAR(batch.activities[k][i], value, 1e-7 * (1.0 + std::abs(value)));
    }
  }
}

TEST(SolveMany, EveryKindOfScenarioAgreesWithGlpk) {
  std::set<Status> seen;
  std::size_t on_core = 0;
  std::size_t misses = 0;
  for (const int seed : seeds(8)) {
    Random random(seed);
    const Problem problem = family_problem(seed);
    const ScenarioList list = draw_scenarios(problem, 300, 0.15, random);
    const Batch batch = Solver(problem).solve_many(list.tables(), {kKeepAll});
    expect_right(list.problems, batch, seed);
    seen.insert(batch.status.begin(), batch.status.end());
    on_core += batch.report.on_core;
    misses += batch.report.misses;
  }
  EXPECT_EQ(seen, (std::set{Status::optimal, Status::infeasible, Status::unbounded}));
  EXPECT_GT(on_core, 600U);
  EXPECT_GT(misses, 0U);
}

TEST(SolveMany, SmallDegenerateProblemsAgreeWithGlpk) {
  for (const int seed : seeds(60)) {
    Random random(seed);
    const Problem problem = Solver(small_integer_problem(random)).problem();
    const ScenarioList list = integer_scenarios(problem, 200, random);
    expect_right(list.problems, Solver(problem).solve_many(list.tables(), {kKeepAll}), seed);
  }
}

TEST(SolveMany, KnockOutsByIndexAgreeWithGlpk) {
  for (const int seed : seeds(4)) {
    const Problem problem = family_problem(seed);
    std::vector<int> columns;
    std::vector<Problem> problems;
    for (int j = 0; j < problem.matrix.columns(); ++j) {
      columns.push_back(j);
      problems.push_back(problem);
      problems.back().lower[j] = problems.back().upper[j] = 0.0;
    }
    const std::vector<double> values(columns.size());
    const Table zeros = Table::of(values, values.size());
    Solver solver(problem);
    const Batch batch =
        solver.solve_many({.lower = zeros, .upper = zeros, .columns = columns}, {kKeepAll});
    expect_right(problems, batch, seed);
    EXPECT_EQ(solver.problem().upper, problem.upper);
  }
}

TEST(SolveMany, LaterCallsFollowUpdatesAndEdits) {
  for (const int seed : seeds(4)) {
    Random random(seed);
    Solver solver(family_problem(seed));
    for (int call = 0; call < 12; ++call) {
      Problem problem = solver.problem();
      if (call == 6) {
        for (double& value : problem.matrix.values()) value *= 2.0;
        for (double& side : problem.row_lower) side *= 2.0;
        for (double& side : problem.row_upper) side *= 2.0;
        solver.update({.row_lower = problem.row_lower,
                       .row_upper = problem.row_upper,
                       .matrix = problem.matrix.values()});
      }
      if (call == 9) solver.remove_columns(std::vector{0});
      if (solver.solve().status != Status::optimal) break;
      const ScenarioList list = draw_scenarios(solver.problem(), 32, 0.05, random);
      expect_right(list.problems, solver.solve_many(list.tables(), {kKeepAll}), seed);
      EXPECT_EQ(solver.solve().steps.total, 0);
    }
  }
}

TEST(SolveMany, GivesTheSameBitsOnAnyThreadsAndFromACopy) {
  for (const int seed : seeds(4)) {
    Random random(seed);
    const Problem problem = family_problem(seed);
    const ScenarioList first = draw_scenarios(problem, 500, 0.1, random);
    const ScenarioList second = draw_scenarios(problem, 100, 0.1, random);
    Solver alone(problem);
    Solver shared(problem);
    EXPECT_TRUE(have_same_bits(alone.solve_many(first.tables(), {kKeepAll, 1}),
                               shared.solve_many(first.tables(), {kKeepAll, 5})));
    const Batch of_copy = alone.copy().solve_many(second.tables(), {kKeepAll, 3});
    EXPECT_TRUE(have_same_bits(of_copy, shared.copy().solve_many(second.tables(), {kKeepAll, 1})));
    expect_right(second.problems, of_copy, seed);
  }
}

}  // namespace
}  // namespace smm::test
