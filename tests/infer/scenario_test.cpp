// Many scenarios of one matrix: small updates, and copies of a solver.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <thread>
#include <vector>

#include "generator/random_problems.hpp"
#include "helpers/files.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

Problem scenario_problem(int seed) {
  Random random(seed);
  return seed % 4 == 3   ? dense_problem(40, 200, random)
         : seed % 4 == 2 ? network_problem(300, random)
                         : planning_problem(300, random);
}

// Shifts, fixes, frees, or sends far out the two sides of one wall.
std::pair<double, double> other_sides(double lower, double upper, double value, Random& random) {
  // No smaller, or a clash could lie within the allowances, where GLPK is no oracle.
  const double shift =
      (random.chance(0.5) ? 1.0 : -1.0) * std::pow(10.0, random.uniform(-3.0, 0.0));
  switch (random.integer(0, 7)) {
    case 0:
      return {value, value};
    case 1:
      return {lower, kInfinity};
    case 2:
      return {lower, 1e5};
    default:
      return {lower + shift, upper + shift};
  }
}

TEST(SmallUpdates, ByIndexOrWholeAgreeWithGlpk) {
  for (const int seed : seeds(16)) {
    Random random(seed);
    Solver solver(scenario_problem(seed));
    const Problem first = solver.problem();
    const std::vector<double> optimum = solver.solve().x;
    Problem now = first;
    int row = 0;
    int column = 0;
    for (int round = 0; round < 40; ++round) {
      // The last change is undone, so that most scenarios have an optimum.
      const int rows[] = {row, random.integer(0, first.matrix.rows() - 1)};
      const int columns[] = {column, random.integer(0, first.matrix.columns() - 1)};
      now = first;
      row = rows[1];
      column = columns[1];
      std::tie(now.row_lower[row], now.row_upper[row]) =
          other_sides(now.row_lower[row], now.row_upper[row], row_value(now, row, optimum), random);
      if (random.chance(0.5)) {
        std::tie(now.lower[column], now.upper[column]) =
            other_sides(now.lower[column], now.upper[column], optimum[column], random);
      }
      if (random.chance(0.1)) now.cost[column] *= 2.0;
      const auto at = [](const std::vector<double>& all, const int(&indices)[2]) {
        return std::vector{all[indices[0]], all[indices[1]]};
      };
      if (round % 2 == 0) {
        solver.update({at(now.cost, columns),
                       at(now.row_lower, rows),
                       at(now.row_upper, rows),
                       at(now.lower, columns),
                       at(now.upper, columns),
                       {},
                       rows,
                       columns});
      } else {
        solver.update({now.cost, now.row_lower, now.row_upper, now.lower, now.upper});
      }
      const Result& result = solver.solve();
      ASSERT_TRUE(is_right(now, result, glpk_answer(now, Arithmetic::floating)))
          << "seed " << seed << ", round " << round;
      const std::vector<double> activities = solver.activities();
      ASSERT_EQ(activities.empty(), result.x.empty());
      for (int i = 0; i < std::ssize(activities); ++i)
        ASSERT_NEAR(activities[i], row_value(now, i, result.x),
                    1e-9 * (1.0 + std::abs(activities[i])));
    }
  }
}

TEST(SmallUpdates, WithABadIndexOrSizeAreRefusedAndChangeNothing) {
  Solver solver(scenario_problem(0));
  const std::vector<double> cost = solver.problem().cost;
  const std::vector<double> two{1.0, 2.0};
  EXPECT_TRUE(fails_with("columns[1] is -1", [&] {
    solver.update({.cost = two, .columns = std::vector{0, -1}});
  }));
  EXPECT_TRUE(fails_with("rows[0] is 99999", [&] {
    solver.update({.cost = two,
                   .row_lower = two,
                   .rows = std::vector{99999, 0},
                   .columns = std::vector{0, 1}});
  }));
  EXPECT_TRUE(fails_with("cost has 2 values",
                         [&] { solver.update({.cost = two, .columns = std::vector{0}}); }));
  EXPECT_EQ(solver.problem().cost, cost);
}

TEST(GivenBasis, ThatIsTheCurrentOneCostsNoFactorisation) {
  Solver solver(scenario_problem(0));
  const Basis basis = solver.solve().basis;
  Solver other(solver.problem());
  other.start_from_basis(basis);
  solver.start_from_basis(basis);
  const Result& again = solver.solve();
  EXPECT_EQ(again.start, Start::given);
  EXPECT_EQ(again.basis, basis);
  EXPECT_LT(100.0 * again.work, other.solve().work);
}

TEST(Copy, StandsOnTheSameBasisAndSharesTheMatrixUntilOneChangesIt) {
  for (const int seed : seeds(8)) {
    Solver solver(scenario_problem(seed));
    const Problem first = solver.problem();
    const Result optimum = solver.solve();
    Solver twin = solver.copy();
    EXPECT_EQ(twin.problem().matrix.values().data(), solver.problem().matrix.values().data());
    const Result& same = twin.solve();
    EXPECT_EQ(same.start, Start::previous);
    EXPECT_EQ(same.steps.total, 0);

    Solver& changed = seed % 8 < 4 ? solver : twin;
    Solver& kept = seed % 8 < 4 ? twin : solver;
    std::vector<double> values(first.matrix.values().begin(), first.matrix.values().end());
    for (double& value : values) value *= 1.01;
    changed.update({.matrix = values});
    Solver third = changed.copy();
    for (Solver* each : {&changed, &third})
      EXPECT_TRUE(is_right(each->problem(), each->solve(),
                           glpk_answer(changed.problem(), Arithmetic::floating)));
    EXPECT_TRUE(std::ranges::equal(kept.problem().matrix.values(), first.matrix.values()));
    kept.set_start(Start::plain);
    EXPECT_TRUE(is_right(first, kept.solve(), {optimum.status, optimum.objective}));
  }
}

TEST(Copy, OutlivesItsSourceAndServesAnotherThread) {
  std::vector<Solver> copies;
  {
    Solver source(scenario_problem(1));
    source.solve();
    for (int k = 0; k < 4; ++k) copies.push_back(source.copy());
  }
  std::vector<Result> results(copies.size());
  std::vector<std::thread> threads;
  for (std::size_t k = 0; k < copies.size(); ++k) {
    threads.emplace_back([&, k] {
      std::vector<double> cost = copies[k].problem().cost;
      for (std::size_t j = k; j < cost.size(); j += 5) cost[j] *= 1.5;
      copies[k].update_cost(cost);
      results[k] = copies[k].solve();
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (std::size_t k = 0; k < copies.size(); ++k) {
    const Problem& problem = copies[k].problem();
    EXPECT_TRUE(is_right(problem, results[k], glpk_answer(problem, Arithmetic::floating)));
  }
}

}  // namespace
}  // namespace smm::test
