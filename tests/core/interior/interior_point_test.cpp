// The interior point and the crossover on their own: no simplex mends what they leave.
#include "core/interior/interior_point.hpp"

#include <gtest/gtest.h>

#include "core/simplex/crossover.hpp"
#include "core/simplex/sparse_tableau.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"
#include "oracles/sparse_problems.hpp"

namespace smm::test {
namespace {

TEST(InteriorPoint, ReachesTheOptimumAndCrossesOverToItsBasis) {
  std::size_t kept = 0;
  std::int64_t pushes = 0;
  std::int64_t steps_left = 0;
  for (const int seed : seeds(30)) {
    Random random(seed);
    const int rows = random.integer(5, 120);
    const Problem problem = awkward_sparse_problem(rows, random.integer(10, 200), random);
    const Answer answer = glpk_answer(problem, Arithmetic::floating);
    const LpView view = LpView::of(problem);
    const ScaledLp lp(view);
    const NewtonShape shape(lp, kInfinity);
    kept += shape.kept.size();
    InteriorPoint method(lp, shape, 1);
    Budget budget;
    while (method.iterate(budget) == InteriorPoint::Turn::moved) {
    }
    std::vector<double> x(problem.cost.size());
    std::vector<double> duals(rows);
    lp.write_point(method.best_point(), x);
    lp.write_duals(method.best_duals(), duals);
    EXPECT_LE(method.measures().iteration, 25) << "seed " << seed;
    EXPECT_NEAR(objective_at(problem, x), answer.objective,
                1e-6 * (1.0 + std::abs(answer.objective)))
        << "seed " << seed;

    Arena arena;
    SparseTableau tableau(problem.matrix, arena);
    tableau.load(view, Changes::all());
    Crossover crossover(tableau, view, x, duals);
    budget = {};
    ASSERT_TRUE(crossover.run(budget));
    pushes += budget.steps().total;
    Solver solver(problem);
    solver.start_from_basis(crossover.basis());
    const Result& result = solver.solve();
    EXPECT_TRUE(is_right(problem, result, answer)) << "seed " << seed;
    steps_left += result.steps.total;
  }
  EXPECT_GT(kept, 0U);
  EXPECT_LT(100 * steps_left, pushes);
}

TEST(NewtonShape, SaysWhatItNeedsBeforeItTakesThat) {
  Random random(0);
  const Problem problem = awkward_sparse_problem(2000, 3000, random);
  const ScaledLp lp(LpView::of(problem));
  const NewtonShape whole(lp, kInfinity);
  EXPECT_GT(whole.bytes, 8.0 * static_cast<double>(whole.supernodes.value().entries()));
  for (const double share : {0.01, 0.99}) {
    const NewtonShape refused(lp, share * whole.bytes);
    EXPECT_FALSE(refused.supernodes);
    EXPECT_GT(refused.bytes, share * whole.bytes);
  }
}

}  // namespace
}  // namespace smm::test
