// The factorisations and their updates against Eigen, and the small tableau against a second
// checker.
#include <gtest/gtest.h>

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <vector>

#include "core/simplex/dense_tableau.hpp"
#include "core/simplex/outcome.hpp"
#include "core/simplex/small/small_tableau.hpp"
#include "core/simplex/sparse_tableau.hpp"
#include "oracles/instruction_sets.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

// Boxed, with the origin inside.
Problem random_problem(int n, int rows, double density, Random& random) {
  Problem problem;
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < n; ++j) {
      if (random.chance(density)) entries.push_back({i, j, random.normal()});
    }
    problem.row_lower.push_back(random.chance(0.5) ? -kInfinity : -random.uniform(1.0, 2.0));
    problem.row_upper.push_back(random.uniform(1.0, 2.0));
  }
  problem.matrix = Matrix::sparse(rows, n, entries);
  for (int j = 0; j < n; ++j) problem.cost.push_back(random.normal());
  problem.lower.assign(n, -3.0);
  problem.upper.assign(n, 3.0);
  return problem;
}

// T, by row and by variable, from the equations `matrix x - row values = 0` in scaled units.
Eigen::MatrixXd tableau_by_eigen(const Problem& problem, const Tableau& tableau) {
  const int n = tableau.columns();
  const int rows = tableau.rows();
  Eigen::MatrixXd all = Eigen::MatrixXd::Zero(rows, n + rows);
  for (int i = 0; i < rows; ++i) {
    const Matrix::Row row = problem.matrix.row(tableau.user_row(n + i));
    for (std::size_t k = 0; k < row.values.size(); ++k) all(i, row.column(k)) = row.values[k];
    all(i, n + i) = -1.0;
  }
  for (int v = 0; v < n + rows; ++v) all.col(v) *= tableau.variables().scale[v];
  Eigen::MatrixXd basis(rows, rows);
  for (int r = 0; r < rows; ++r) basis.col(r) = all.col(tableau.row_variable(r));
  return basis.partialPivLu().solve(-all);
}

bool is_nonbasic(const Tableau& tableau, int slot) {
  return tableau.variables().side[tableau.slot_variable(slot)] != Side::basic;
}

// The rows' variables have the basis's inverse for their columns.
void check_sparse_weights(const Problem& problem, const Tableau& tableau) {
  const Eigen::MatrixXd inverse = tableau_by_eigen(problem, tableau).rightCols(tableau.rows());
  for (int r = 0; r < tableau.rows(); ++r)
    ASSERT_NEAR(tableau.weights()[r], inverse.row(r).squaredNorm(), 1e-8 * inverse.squaredNorm());
}

// Checks a random row and the column of a large pivot in it, and exchanges the two.
void exchange_and_check(const Problem& problem, Tableau& tableau, Random& random) {
  const Eigen::MatrixXd expected = tableau_by_eigen(problem, tableau);
  const double tolerance = 1e-8 * (1.0 + expected.cwiseAbs().maxCoeff());
  const bool weighs = !tableau.is_dense() && tableau.columns() % 2 == 0;
  for (int r = 0; weighs && tableau.updates() == 0 && r < tableau.rows(); ++r) {
    tableau.row(r);
    tableau.confirm_weight(r);
  }
  const int row = random.integer(0, tableau.rows() - 1);
  const Line by_slot = tableau.row(row);
  int slot = -1;
  double largest = 0.1;
  for (int s = 0; s < tableau.slots(); ++s) {
    if (!is_nonbasic(tableau, s)) continue;
    ASSERT_NEAR(entry_at(by_slot, s), expected(row, tableau.slot_variable(s)), tolerance);
    if (const double size = std::abs(entry_at(by_slot, s)); size > largest) {
      largest = size;
      slot = s;
    }
  }
  if (slot < 0) return;
  tableau.confirm_weight(row);
  const int entering = tableau.slot_variable(slot);
  const Line by_row = weighs ? tableau.weighed_column(slot) : tableau.column(slot);
  for (int r = 0; r < tableau.rows(); ++r)
    ASSERT_NEAR(entry_at(by_row, r), expected(r, entering), tolerance);
  tableau.variables().side[entering] = Side::basic;
  tableau.variables().side[tableau.row_variable(row)] = Side::upper;
  if (weighs) tableau.update_weights(row, entry_at(by_row, row));
  tableau.exchange(row, slot, entry_at(by_row, row));
  if (weighs) check_sparse_weights(problem, tableau);
}

// Returns the most updates that one factorisation has had.
int follow_exchanges(const Problem& problem, Tableau& tableau, Random& random) {
  Budget budget;
  std::vector<std::int8_t> columns(problem.cost.size());
  std::vector<std::int8_t> rows(problem.row_upper.size());
  for (auto* sides : {&columns, &rows})
    std::ranges::generate(*sides, [&] { return random.chance(0.4) ? 1 : 0; });
  tableau.load(LpView::of(problem), Changes::all());
  tableau.start_from(columns, rows);
  int updates = 0;
  for (int step = 0; step < 25 && !::testing::Test::HasFatalFailure(); ++step) {
    EXPECT_TRUE(!tableau.is_stale() || tableau.factorise(budget));
    exchange_and_check(problem, tableau, random);
    updates = std::max(updates, tableau.updates());
  }
  return updates;
}

TEST(Tableaus, RepairAnyBasisAndAgreeWithEigenThroughUpdates) {
  int dense_updates = 0;
  int sparse_updates = 0;
  for (const int seed : seeds(12)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = random_problem(random.integer(12, 30), random.integer(1, 30),
                                           seed % 2 == 0 ? 0.1 : 0.6, random);
    Arena arena;
    RowScan scan(problem.matrix, Scenario::of(problem), 10.0, 1, arena);
    DenseTableau dense(problem.matrix, scan, arena);
    dense_updates = std::max(dense_updates, follow_exchanges(problem, dense, random));
    SparseTableau sparse(problem.matrix, arena);
    sparse_updates = std::max(sparse_updates, follow_exchanges(problem, sparse, random));
  }
  EXPECT_GT(dense_updates, 10);
  EXPECT_GT(sparse_updates, 10);
}

class SmallTableaus : public OnEachInstructionSet {};

// On its own: a solver would hide a fault by starting over with another tableau.
TEST_P(SmallTableaus, ReachTheOptimumWithTheRowsThatASweepFinds) {
  for (const int seed : seeds(60)) {
    const int n = 1 + seed % kSmallColumns;
    const int rows = seed % 10 == 1 ? 5000 : seed % 3 == 0 ? 400 : random.integer(0, 100);
    Problem problem = random_problem(n, rows, 0.8, random);
    if (seed % 2 == 1) problem = in_other_storage(problem);
    if (rows >= 400) problem.lower[0] = -(problem.upper[0] = kInfinity);
    if (seed % 4 == 0) problem.cost[0] = 0.0;
    if (seed % 5 == 0) problem.sense = Sense::maximize;

    RowScan scan(problem.matrix, Scenario::of(problem), 10.0, 1, arena);
    RowSweep sweep(scan, arena);
    SmallTableau tableau(problem, arena, GetParam());
    std::vector<double> x(n);
    ASSERT_TRUE(tableau.start());
    sweep.begin(true);
    while (true) {
      while (tableau.is_violated()) ASSERT_TRUE(tableau.step());
      tableau.write_point(x, seed % 7 < 3);
      const auto found = sweep.find({x, false, tableau.arrays().margin, 0.0}, tableau.batch(), {});
      if (found.empty()) break;
      ASSERT_FALSE(tableau.holds_all_rows());
      tableau.watch(found, x);
    }
    EXPECT_FALSE(tableau.rests_far_out());

    Result result;
    result.status = Status::optimal;
    result.objective = objective_at(problem, x);
    result.x = x;
    result.duals.resize(rows);
    result.reduced_costs = problem.cost;
    tableau.write_duals(result.duals, seed % 7 < 3);
    for (int i = 0; i < rows; ++i) {
      const Matrix::Row row = problem.matrix.row(i);
      for (std::size_t k = 0; k < row.values.size(); ++k)
        result.reduced_costs[row.column(k)] -= result.duals[i] * row.values[k];
    }
    EXPECT_TRUE(is_proven(problem, result)) << "seed " << seed;
  }
}

INSTANTIATE_TEST_SUITE_P(Each, SmallTableaus, OnEachInstructionSet::all(),
                         OnEachInstructionSet::name);

}  // namespace
}  // namespace smm::test
