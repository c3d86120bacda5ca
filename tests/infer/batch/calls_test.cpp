// How a call of solve_many is read, refused and stopped.
#include "infer/batch/scenario_list.hpp"
#include "smm/error.hpp"

namespace smm::test {
namespace {

// Maximise 3a + 2b with a + b <= 4 and a + 3b <= 7, and a up to 3.
Solver workshop() {
  Problem problem;
  problem.sense = Sense::maximize;
  problem.cost = {3, 2};
  problem.matrix = Matrix::dense(2, 2, {1, 1, 1, 3});
  problem.row_upper = {4, 7};
  problem.lower = {0, 0};
  problem.upper = {3, kInfinity};
  return Solver(problem);
}

std::string refusal_of(const ScenarioTables& tables) {
  try {
    workshop().solve_many(tables);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

TEST(ManyCalls, ReadFloatsWithStridesAndIndices) {
  const float wood[] = {4, 99, 2, 99, -1, 99};
  const Batch batch = workshop().solve_many({.row_upper = {wood, 3, 1, 2}, .rows = std::vector{0}});
  EXPECT_EQ(batch.status, (std::vector{Status::optimal, Status::optimal, Status::infeasible}));
  EXPECT_EQ(batch.objective[0], 11.0);
  EXPECT_EQ(batch.objective[1], 6.0);
  EXPECT_EQ(batch.duals[1][0], 3.0);
  EXPECT_TRUE(std::isnan(batch.objective[2]) && std::isnan(batch.x[2][1]));
  EXPECT_EQ(batch.farkas.count(), 0U);
}

TEST(ManyCalls, NameTheArrayScenarioAndEntryThatTheyRefuse) {
  const std::vector<double> values{1, 2, 3, 4, 5, NAN};
  const Table good = Table::of(std::span(values).first(4), 2);
  EXPECT_EQ(refusal_of({.upper = Table::of(values, 3)}),
            "upper, scenario 2, entry 1, is nan: it must be a number, or inf for no bound");
  EXPECT_EQ(refusal_of({.cost = good, .upper = Table::of(values, 3)}),
            "upper has 3 scenarios, but c has 2");
  EXPECT_EQ(refusal_of({.row_upper = Table::of(values, 2)}),
            "row_upper has 3 values for each scenario, but the problem has 2 rows");
  EXPECT_EQ(refusal_of({.cost = good, .columns = std::vector{0, 1, 1, 2}}),
            "columns, scenario 1, entry 1, is 2, but the problem has 2 columns, counted from 0");
  EXPECT_NE(refusal_of({}).find("no scenarios"), std::string::npos);
}

TEST(ManyCalls, KeepFinishedAnswersWhenStoppedAndWorkAfterwards) {
  for (const int seed : seeds(6)) {
    Random random(seed);
    const Problem problem = family_problem(seed);
    const ScenarioList list = draw_scenarios(problem, 400, 0.0, random);
    Solver solver(problem);
    const std::size_t wanted = random.integer(1, 200);
    const Batch stopped = solver.solve_many(
        list.tables(), {kKeepAll, 1, kInfinity, [&](std::size_t done) { return done < wanted; }});
    const Batch whole = solver.solve_many(list.tables(), {kKeepAll});
    std::size_t finished = 0;
    for (std::size_t k = 0; k < list.problems.size(); ++k) {
      ASSERT_TRUE(is_proven(list.problems[k], result_at(whole, k)));
      if (stopped.status[k] == Status::interrupted) {
        EXPECT_TRUE(result_at(stopped, k).x.empty() && std::isnan(stopped.objective[k]));
      } else {
        EXPECT_TRUE(is_proven(list.problems[k], result_at(stopped, k)));
        ++finished;
      }
    }
    EXPECT_GE(finished, wanted);
    EXPECT_LE(finished, wanted + 8);
  }
}

TEST(ManyCalls, SayTimeLimitWhereThereWasNoTime) {
  const std::vector<double> costs(20, 1.0);
  const Batch batch = workshop().solve_many({.cost = Table::of(costs, 10)}, {.time_limit = 0.0});
  EXPECT_EQ(batch.status, std::vector(10, Status::time_limit));
}

}  // namespace
}  // namespace smm::test
