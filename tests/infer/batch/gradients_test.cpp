// The rates at which x moves with the sides and the bounds.
#include <gtest/gtest.h>

#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"
#include "smm/error.hpp"

namespace smm::test {
namespace {

// With the costs as the weights, the rates are the multipliers. Those the checker has proven.
TEST(Gradients, OfTheCostsAreTheDualsAndTheReducedCosts) {
  int optima = 0;
  for (const int seed : seeds(200)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    Solver solver(problem);
    const Result result = solver.solve();
    if (result.status != Status::optimal) continue;
    ++optima;
    ASSERT_TRUE(is_proven(problem, result));
    const Basis& basis = result.basis;
    const Gradients gradients = solver.gradients({&basis, 1}, problem.cost);
    for (std::size_t i = 0; i < result.duals.size(); ++i)
      EXPECT_NEAR(gradients.by_sides.values()[i], result.duals[i], 1e-6) << "seed " << seed;
    for (std::size_t j = 0; j < result.x.size(); ++j)
      EXPECT_NEAR(gradients.by_bounds.values()[j], result.reduced_costs[j], 1e-6)
          << "seed " << seed;
  }
  EXPECT_GT(optima, 0);
}

// Also where free columns leave the optimum inside a face.
TEST(Gradients, KeepEachRestingRowOnItsSide) {
  int faces = 0;
  for (const int seed : seeds(300)) {
    Random random(seed);
    const int rows = random.integer(1, 6);
    const int columns = rows + random.integer(1, 4);
    std::vector<double> entries(static_cast<std::size_t>(rows) * columns);
    for (double& entry : entries) entry = random.integer(0, 2);
    Problem problem;
    problem.matrix = Matrix::dense(rows, columns, entries);
    problem.cost.assign(columns, 0.0);
    for (int i = 0; i < rows; ++i) problem.row_lower.push_back(random.normal());
    problem.row_upper = problem.row_lower;
    Solver solver(problem);
    const Result& result = solver.solve();
    if (result.status != Status::optimal) continue;
    faces += std::ranges::count(result.basis.columns, 0) > rows ? 1 : 0;
    const Gradients of_rows = solver.gradients(std::vector(rows, result.basis), entries);
    for (int i = 0; i < rows; ++i) {
      for (int k = 0; k < rows; ++k)
        EXPECT_NEAR(of_rows.by_sides[i][k], i == k ? 1.0 : 0.0, 1e-9) << "seed " << seed;
    }
  }
  EXPECT_GT(faces, 0);
}

TEST(Gradients, RefuseWhatDoesNotFitTheProblem) {
  Problem problem;
  problem.matrix = Matrix::dense(1, 2, {1, 1});
  problem.cost = {1, 2};
  problem.row_lower = {1};
  problem.lower = {0, 0};
  Solver solver(problem);

  const std::vector bases{solver.solve().basis, Basis{}};
  EXPECT_THROW(solver.gradients(std::span(bases).first(1), std::vector<double>(3)), Error);
  EXPECT_THROW(solver.gradients(bases, std::vector<double>(4)), Error);
}

}  // namespace
}  // namespace smm::test
