#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "oracles/proofs.hpp"

namespace smm::test {
namespace {

// Maximise x with x / 1e300 <= side. For a side of 1e10 the optimum is beyond the largest double,
// so no answer can be written down, let alone proven.
Problem overflowing(double side) {
  Problem problem;
  problem.sense = Sense::maximize;
  problem.cost = {1.0};
  problem.matrix = Matrix::dense(1, 1, {1e-300});
  problem.row_upper = {side};
  problem.lower = {0.0};
  return problem;
}

TEST(Inaccurate, IsSaidWhereNoProofHoldsAndClaimsNothing) {
  for (const Guide guide : kGuides) {
    Solver solver(overflowing(1e10), guided_by(guide));
    const Result& result = solver.solve();
    EXPECT_EQ(result.status, Status::inaccurate) << to_string(guide);
    EXPECT_TRUE(result.duals.empty() && result.reduced_costs.empty());
    EXPECT_TRUE(result.ray.empty() && result.farkas.empty());
    EXPECT_TRUE(is_feasible(solver.problem(), result.x));
    EXPECT_EQ(result.objective, objective_at(solver.problem(), result.x));
  }
}

TEST(Inaccurate, DoesNotSpoilTheNextSolve) {
  for (const Guide guide : kGuides) {
    Solver solver(overflowing(1e10), guided_by(guide));
    ASSERT_EQ(solver.solve().status, Status::inaccurate);
    solver.update({.row_upper = std::vector{6.0}, .matrix = std::vector{2.0}});
    EXPECT_TRUE(is_right(solver.problem(), solver.solve(), {Status::optimal, 3.0}));
  }
}

}  // namespace
}  // namespace smm::test
