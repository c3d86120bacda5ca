// Walks on a core that holds every wall, beside GLPK.
#include <numeric>

#include "core/simplex/family/reduction.hpp"
#include "infer/batch/learned_core.hpp"
#include "infer/batch/scenario_list.hpp"

namespace smm::test {
namespace {

std::shared_ptr<const LearnedCore> whole_core(const Problem& problem) {
  const Basis basis = Solver(problem).solve().basis;
  FamilyModel model;
  model.shape = {problem.matrix.rows(), problem.matrix.columns()};
  model.centre = basis.columns;
  model.centre.insert(model.centre.end(), basis.rows.begin(), basis.rows.end());
  model.core.resize(model.centre.size());
  std::iota(model.core.begin(), model.core.end(), 0);
  return LearnedCore::make(problem.matrix, std::make_shared<PackedFamily>(model));
}

TEST(CoreWalk, ReachesTheOptimumThroughNewBlocksAndFromAnyRanks) {
  int most_pivots = 0;
  for (const int seed : seeds(8)) {
    Random random(seed);
    const Problem problem = family_problem(seed);
    const auto learned = whole_core(problem);
    const Problem other = draw_scenarios(problem, 1, 0.0, random).problems.front();
    const Scenario scenario = Scenario::of(other);
    const double best = glpk_answer(other, Arithmetic::floating).objective;
    for (const bool is_ranked : {false, true}) {
      Reduction reduction(problem.matrix.rows(), problem.matrix.columns(), 1);
      reduction.reduce(learned->basis, *learned->core, {&scenario, 1});
      CoreWalk walk;
      walk.restart(*learned->core);
      reduction.write_scenario(0, walk.scenario);
      walk.most_exchanges = is_ranked ? INT32_MAX : 3;
      for (const CoreVariables* each : {&walk.rows, &walk.columns}) {
        for (const int number : each->numbers) {
          if (is_ranked && random.chance(0.2))
            walk.start.push_back({number, static_cast<float>(random.normal()), -1});
        }
      }
      Budget budget;
      ASSERT_EQ(core_kernels().walk(walk, budget), Status::optimal) << "seed " << seed;
      if (!is_ranked)
        most_pivots = std::max(most_pivots, static_cast<int>(walk.rows.block.indices.size()));
      reduction.take_walk(0, walk, Status::optimal);
      reduction.lift();
      const std::span<const double> x(reduction.points()[0], other.cost.size());
      EXPECT_TRUE(is_feasible(other, x)) << "seed " << seed;
      EXPECT_NEAR(objective_at(other, x), best, 1e-7 * (1.0 + std::abs(best))) << "seed " << seed;
    }
  }
  EXPECT_GT(most_pivots, 3);
}

}  // namespace
}  // namespace smm::test
