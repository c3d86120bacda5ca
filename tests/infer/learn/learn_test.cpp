// Solves with a learned model, beside GLPK and the second checker.
#include <set>

#include "infer/batch/scenario_list.hpp"
#include "infer/learn/learning.hpp"
#include "infer/random_family.hpp"
#include "infer/solver_set_up.hpp"
#include "model/weights_file.hpp"

namespace smm::test {
namespace {

// With few examples and epochs.
Learned learn_briefly(const Problem& problem, const ScenarioList& list, int threads = 1) {
  const SplitScenarios split({list.problems.size(), [&](std::size_t k, ScenarioRoom&) {
                                return Scenario::of(list.problems[k]);
                              }});
  const Learning learning(problem, split.held_out, {.examples = 300, .hidden = {16}, .epochs = 6},
                          Effort({.threads = threads}));
  LearningCheckpoint none;
  return learning.train(learning.generate(split.given), none);
}

Solver solver_with(const Problem& problem, const Model& model) {
  Options options;
  options.model = model;
  return Solver(problem, options);
}

const Result& solve_as(const Problem& scenario, Solver& solver) {
  solver.update(
      {scenario.cost, scenario.row_lower, scenario.row_upper, scenario.lower, scenario.upper});
  return solver.solve();
}

struct LearnedFamily {
  explicit LearnedFamily(int seed) : random(seed), problem(family_problem(seed)) {}

  Random random;
  Problem problem;
  Learned learned = learn_briefly(problem, draw_scenarios(problem, 60, 0.0, random));
};

TEST(Learn, EveryKindOfScenarioAgreesWithGlpk) {
  std::set<Status> seen;
  std::set<std::string_view> methods;
  for (const int seed : seeds(4)) {
    LearnedFamily family(seed);
    const ScenarioList list = draw_scenarios(family.problem, 96, 0.3, family.random);
    Solver solver = solver_with(family.problem, family.learned.model);
    const Batch batch = solver.solve_many(list.tables(), {.keep = kKeepAll, .threads = 1});
    EXPECT_TRUE(
        have_same_bits(batch, solver_with(family.problem, family.learned.model)
                                  .solve_many(list.tables(), {.keep = kKeepAll, .threads = 3})));
    for (std::size_t k = 0; k < list.problems.size(); ++k) {
      const Problem& scenario = list.problems[k];
      if (k % 2 == 0) solver.set_start(Start::network);
      const Result& result = solve_as(scenario, solver);
      const Answer answer = k % 8 == 0 ? glpk_answer(scenario, Arithmetic::floating)
                                       : Answer{result.status, result.objective};
      ASSERT_TRUE(is_right(scenario, result, answer)) << "seed " << seed << ", scenario " << k;
      ASSERT_TRUE(is_right(scenario, result_at(batch, k), answer))
          << "seed " << seed << ", scenario " << k;
      seen.insert(result.status);
      methods.insert(result.method);
    }
  }
  EXPECT_EQ(seen, (std::set{Status::optimal, Status::infeasible, Status::unbounded}));
  EXPECT_TRUE(methods.contains("simplex, on the family's core") &&
              methods.contains("simplex, sparse"));
}

TEST(Learn, AModelOfNonsenseCostsOnlyTime) {
  for (const int seed : seeds(150)) {
    Random random(seed);
    const Problem problem = seed % 30 == 0 ? family_problem(seed / 30)
                                           : Solver(small_integer_problem(random)).problem();
    if (problem.cost.empty()) continue;
    const ScenarioList list = integer_scenarios(problem, 24, random);
    Options options;
    options.model = random_family(problem.matrix, seed % 3, random);
    Solver solver = make_solver(
        problem, options,
        {.factorisation = seed % 2 == 0 ? Factorisation::sparse : Factorisation::dense});
    for (const Problem& scenario : list.problems) {
      solver.set_start(Start::network);
      ASSERT_TRUE(is_proven(scenario, solve_as(scenario, solver))) << "seed " << seed;
    }
  }
}

TEST(Learn, GivesTheSameModelOnAnyThreads) {
  Random random(0);
  const Problem problem = family_problem(2);
  const ScenarioList list = draw_scenarios(problem, 60, 0.05, random);
  const Learned one = learn_briefly(problem, list, 1);
  EXPECT_NE(one.report.kept, "nothing");
  EXPECT_TRUE(serialize(network_of(one.model)) ==
              serialize(network_of(learn_briefly(problem, list, 3).model)));
}

TEST(Learn, ALimitStopsAWalkOnTheCoreAndTheNextSolveGoesOn) {
  LearnedFamily family(1);
  int stops = 0;
  for (const Problem& scenario : draw_scenarios(family.problem, 10, 0.0, family.random).problems) {
    const Result whole = solve_as(
        scenario, *std::make_unique<Solver>(solver_with(family.problem, family.learned.model)));
    for (const std::int64_t limit : {whole.steps.total, whole.steps.total / 2}) {
      Solver solver = solver_with(scenario, family.learned.model);
      solver.set_limits(kInfinity, limit);
      const Result& result = solver.solve();
      EXPECT_EQ(result.steps.total, limit);
      EXPECT_EQ(result.status, limit < whole.steps.total ? Status::step_limit : Status::optimal);
      stops += result.status == Status::step_limit ? 1 : 0;
      solver.set_limits(kInfinity, {});
      EXPECT_TRUE(is_right(scenario, solver.solve(), {Status::optimal, whole.objective}));
    }
  }
  EXPECT_GT(stops, 0);
}

TEST(Learn, ASolverKeepsItsBasisAfterADriftAndDropsAModelThatKeepsLosing) {
  LearnedFamily family(1);
  const auto count_predicted = [&](Solver& solver, const std::vector<Problem>& scenarios) {
    return std::ranges::count_if(scenarios, [&](const Problem& scenario) {
      return solve_as(scenario, solver).start == Start::network;
    });
  };
  const std::vector<Problem> draws =
      draw_scenarios(family.problem, 100, 0.0, family.random).problems;
  Solver solver = solver_with(family.problem, family.learned.model);
  EXPECT_GT(count_predicted(solver, draws), 90);
  std::vector<Problem> drifting(20, draws.back());
  for (std::size_t k = 0; k < drifting.size(); ++k) {
    for (double& cost : drifting[k].cost) cost *= 1.0 + 1e-4 * static_cast<double>(k);
  }
  EXPECT_LE(count_predicted(solver, drifting), 1);

  // As if both had once been far quicker than the model is now.
  FamilyModel model = family_of(network_of(family.learned.model).parts).value();
  model.usual_work /= 50.0F;
  model.loop_work /= 50.0F;
  Solver losing = solver_with(family.problem, make_model(with_shipped(model)));
  EXPECT_LT(count_predicted(losing, draws), 20);
}

TEST(Learn, AnotherMatrixOfTheSameShapeCostsOnlyTime) {
  LearnedFamily family(2);
  Problem other = family.problem;
  for (double& value : other.matrix.values()) value *= family.random.chance(0.02) ? 1.5 : 1.0;
  Solver updated = solver_with(family.problem, family.learned.model);
  updated.update({.matrix = other.matrix.values()});
  Solver fresh = solver_with(other, family.learned.model);
  const ScenarioList list = integer_scenarios(other, 16, family.random);
  for (Solver* solver : {&updated, &fresh}) {
    solver->set_start(Start::network);
    EXPECT_TRUE(is_right(other, solver->solve(), glpk_answer(other, Arithmetic::floating)));
    const Batch batch = solver->solve_many(list.tables(), {kKeepAll});
    for (std::size_t k = 0; k < list.problems.size(); ++k)
      EXPECT_TRUE(is_proven(list.problems[k], result_at(batch, k)));
  }
}

}  // namespace
}  // namespace smm::test
