// What only long or large problems reach: sweeps with shortlists, presolve, and stopping in the
// middle of either or of a factorisation.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "core/lp/presolve/presolve.hpp"
#include "generator/random_problems.hpp"
#include "infer/solver_set_up.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

TEST(TallProblems, AreProvenInFewStepsColdAndAfterAChange) {
  for (const int seed : seeds(12)) {
    Random random(seed);
    const int n = std::array{2, 3, 14}[seed % 3];
    Problem problem = dense_problem(n, 20'000, random);
    if (seed % 2 == 0) std::ranges::fill(problem.upper, kInfinity);
    if (seed % 4 == 1) problem = Disguise(problem, 1.0, random).problem();
    Options options;
    options.threads = 1 + seed / 6;
    Solver solver(problem, options);
    for (int tick = 0; tick < 3; ++tick) {
      const Result& result = solver.solve();
      ASSERT_EQ(result.status, Status::optimal) << "seed " << seed;
      EXPECT_TRUE(is_proven(problem, result)) << "seed " << seed;
      EXPECT_LT(result.steps.total, 20 * n) << "seed " << seed;
      for (double& side : problem.row_upper) side *= random.uniform(0.9, 1.0);
      solver.update({.row_upper = problem.row_upper});
    }
  }
}

// The point stays the same, so the last scan must not be taken for this one.
TEST(TallProblems, NoticeOneSideThatHasMoved) {
  Random random(1);
  Problem problem = dense_problem(3, 5000, random);
  Solver solver(problem);
  for (const int row : {17, 4999, 0}) {
    const Result before = solver.solve();
    problem.row_upper[row] = row_value(problem, row, before.x) - 1e-6;
    solver.update({.row_upper = problem.row_upper});
    const Result& after = solver.solve();
    ASSERT_TRUE(is_proven(problem, after));
    EXPECT_EQ(after.basis.rows[row], 1);
  }
}

// Its n x n factorisation would not fit in memory, and one step passes half of the columns' bounds.
TEST(WideProblems, AreSolvedInFewSteps) {
  constexpr int kColumns = 160'000;
  for (const int rows : {1, 5}) {
    Random random(rows);
    std::vector<double> weights(std::size_t{1} * rows * kColumns);
    for (double& weight : weights) weight = random.uniform(1.0, 2.0);
    Problem problem;
    problem.sense = Sense::maximize;
    problem.matrix = Matrix::dense(rows, kColumns, weights);
    for (int j = 0; j < kColumns; ++j) problem.cost.push_back(random.uniform(1.0, 2.0));
    problem.row_upper.assign(rows, 0.7 * kColumns);
    problem.lower.assign(kColumns, 0.0);
    problem.upper.assign(kColumns, 1.0);
    Solver solver(problem);
    const Result& result = solver.solve();
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_TRUE(is_proven(solver.problem(), result));
    EXPECT_LT(result.steps.total, 200);
  }
}

Problem copy_of(const LpView& view) {
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < view.matrix.rows(); ++i) {
    const Line row = view.matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      entries.push_back({i, row.column(k), row.values[k]});
  }
  const auto copy = [](auto values, int size) {
    return std::vector<double>(values.begin(), values.begin() + size);
  };
  const int rows = view.matrix.rows();
  const int n = view.matrix.columns();
  Problem problem;
  problem.matrix = Matrix::sparse(rows, n, entries);
  problem.cost = copy(view.cost, n);
  problem.row_lower = copy(view.row_lower, rows);
  problem.row_upper = copy(view.row_upper, rows);
  problem.lower = copy(view.lower, n);
  problem.upper = copy(view.upper, n);
  return problem;
}

// A solve would mend a wrong basis, so this counts the steps that are left.
TEST(Presolve, ShrinksPlansAndGivesBackTheirOptimalBasis) {
  int left_columns = 0;
  int all_columns = 0;
  std::int64_t left_steps = 0;
  std::int64_t all_steps = 0;
  for (const int seed : seeds(20)) {
    Random random(seed);
    const Problem problem = planning_problem(200, random);
    Arena arena;
    const Options options = guided_by(Guide::edge);
    Budget budget;
    Presolve presolve(problem.matrix, arena);
    presolve.begin(LpView::of(problem));
    ASSERT_TRUE(presolve.run(budget));
    const Result reduced = Solver(copy_of(presolve.reduced()), options).solve();
    ASSERT_EQ(reduced.status, Status::optimal) << "seed " << seed;

    std::ranges::copy(
        reduced.basis.rows,
        std::ranges::copy(reduced.basis.columns, presolve.reduced_sides().begin()).out);
    std::ranges::copy(
        reduced.duals,
        std::ranges::copy(reduced.reduced_costs, presolve.reduced_costs().begin()).out);
    Basis basis{std::vector<std::int8_t>(problem.cost.size()),
                std::vector<std::int8_t>(problem.row_lower.size())};
    presolve.restore_basis(basis.columns, basis.rows);
    Solver solver(problem, options);
    solver.start_from_basis(basis);
    const Result& whole = solver.solve();
    EXPECT_TRUE(is_right(problem, whole, glpk_answer(problem, Arithmetic::floating)));
    left_columns += static_cast<int>(reduced.x.size());
    all_columns += static_cast<int>(whole.x.size());
    left_steps += whole.steps.total;
    all_steps += reduced.steps.total;
  }
  EXPECT_LT(left_columns, 0.95 * all_columns);
  EXPECT_LT(50 * left_steps, all_steps);
}

// Every other poll stops the solve. The first must come before any step, and yet all solves add up.
void expect_progress_between_polls(const Problem& problem, const Basis* start) {
  int polls = 0;
  Options options;
  options.on_poll = [&](const Steps&) { return ++polls % 2 == 0; };
  Solver solver(problem, options);
  if (start != nullptr) solver.start_from_basis(*start);
  const Result* result = &solver.solve();
  EXPECT_EQ(result->status, Status::interrupted);
  EXPECT_EQ(result->steps.total, 0);
  for (int call = 0; call < 100'000 && result->status == Status::interrupted; ++call)
    result = &solver.solve();
  EXPECT_EQ(result->status, Status::optimal);
  EXPECT_TRUE(is_proven(problem, *result));
}

TEST(Interrupts, AreHeardInsideADenseFactorisationWhichThenGoesOn) {
  Random random(1);
  Problem problem = dense_problem(300, 300, random);
  problem.row_lower = problem.row_upper;
  problem.lower.assign(300, -kInfinity);
  problem.upper.assign(300, kInfinity);
  const Basis optimal{std::vector<std::int8_t>(300, 0), std::vector<std::int8_t>(300, 1)};
  expect_progress_between_polls(problem, &optimal);
}

TEST(Interrupts, AreHeardInsidePresolveWhichThenGoesOn) {
  constexpr int kSize = 40'000;
  Problem chain;
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i + 1 < kSize; ++i)
    entries.insert(entries.end(), {{i, i, 1.0}, {i, i + 1, -1.0}});
  chain.matrix = Matrix::sparse(kSize - 1, kSize, entries);
  chain.row_lower = chain.row_upper = std::vector(kSize - 1, 0.0);
  chain.cost = chain.lower = std::vector(kSize, 1.0);
  chain.upper.assign(kSize, 2.0);
  expect_progress_between_polls(chain, nullptr);
}

}  // namespace
}  // namespace smm::test
