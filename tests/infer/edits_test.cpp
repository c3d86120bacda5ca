// Edits, conflicts and ranging of small problems with many ties, against GLPK.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "generator/random_problems.hpp"
#include "infer/solver_set_up.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"
#include "smm/error.hpp"

namespace smm::test {
namespace {

using Numbers = std::vector<double>;

int below(int count, Random& random) {
  return std::min(count - 1, static_cast<int>(random.uniform(0.0, count)));
}

Matrix random_matrix(int rows, int columns, Random& random) {
  Numbers values(static_cast<std::size_t>(rows) * columns);
  for (double& value : values) value = below(2, random) * (below(7, random) - 3);
  Problem holder;
  holder.matrix = Matrix::dense(rows, columns, values);
  return below(2, random) == 0 ? holder.matrix : in_other_storage(holder).matrix;
}

// A problem as a plain table, which takes the same edits as the solver.
class Twin {
 public:
  explicit Twin(const Problem& problem) : problem_(problem), table_(table_of(problem.matrix)) {}

  void edit(Solver& solver, Random& random) {
    const int rows = static_cast<int>(table_.size());
    const int columns = static_cast<int>(problem_.cost.size());
    const auto [lower, upper] = sides_around(below(5, random) - 2, random);
    const int kind = below(4, random);
    if (kind == 0 && rows > 0) {
      const int i = below(rows, random);
      solver.remove_rows(std::vector{i});
      erase(i, table_, problem_.row_lower, problem_.row_upper);
    } else if (kind == 1 && columns > 1) {
      const int j = below(columns, random);
      solver.remove_columns(std::vector{j});
      erase(j, problem_.cost, problem_.lower, problem_.upper);
      for (Numbers& row : table_) erase(j, row);
    } else if (kind == 2) {
      const Matrix column = random_matrix(rows, 1, random);
      problem_.cost.push_back(below(7, random) - 3);
      solver.add_columns(Numbers{problem_.cost.back()}, column, Numbers{lower}, Numbers{upper});
      problem_.lower.push_back(lower);
      problem_.upper.push_back(upper);
      const std::vector<Numbers> entries = table_of(column);
      for (int i = 0; i < rows; ++i) table_[i].push_back(entries[i][0]);
    } else {
      const Matrix row = random_matrix(1, columns, random);
      solver.add_rows(row, Numbers{lower}, Numbers{upper});
      table_.push_back(table_of(row)[0]);
      problem_.row_lower.push_back(lower);
      problem_.row_upper.push_back(upper);
    }
  }

  const Problem& problem() {
    Numbers values;
    for (const Numbers& row : table_) values.insert(values.end(), row.begin(), row.end());
    problem_.matrix = Matrix::dense(static_cast<int>(table_.size()),
                                    static_cast<int>(problem_.cost.size()), values);
    return problem_;
  }

 private:
  static std::vector<Numbers> table_of(const Matrix& matrix) {
    std::vector<Numbers> table(matrix.rows(), Numbers(matrix.columns()));
    for (int i = 0; i < matrix.rows(); ++i) {
      const Matrix::Row row = matrix.row(i);
      for (std::size_t k = 0; k < row.values.size(); ++k) table[i][row.column(k)] = row.values[k];
    }
    return table;
  }
  static void erase(int k, auto&... vectors) { (vectors.erase(vectors.begin() + k), ...); }

  Problem problem_;
  std::vector<Numbers> table_;
};

Answer exact_answer(const Problem& problem) { return glpk_answer(problem, Arithmetic::exact); }

TEST(Edits, LeadToTheAnswerOfTheEditedProblem) {
  for (const int seed : seeds(150)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    Twin twin(problem);
    Solver solver(problem, guided_by(kGuides[seed % 3]));
    const Result& result = solver.solve();
    for (int round = 0; round < 5; ++round) {
      for (int count = 1 + below(3, random); count > 0; --count) twin.edit(solver, random);
      solver.solve();
      ASSERT_TRUE(is_right(twin.problem(), result, exact_answer(twin.problem()))) << seed;
    }
  }
}

Problem workshop() {
  Problem problem;
  problem.cost = {-3, -2};
  problem.matrix = Matrix::dense(2, 2, {1, 1, 1, 3});
  problem.row_upper = {4, 7};
  problem.lower = {0, 0};
  problem.upper = {3, kInfinity};
  problem.row_names = {"wood", "r3"};
  return problem;
}

// New columns take over a sparse factorisation, which any other change must not outlive.
TEST(Edits, OfASparseTableauLeadToTheAnswerBetweenUpdatesAndBudgets) {
  for (const int seed : seeds(60)) {
    Random random(seed);
    const Problem problem = sparse_problem(30, 20, random);
    Solver solver = make_solver(problem, {}, {.factorisation = Factorisation::sparse});
    for (int round = 0; round < 25; ++round) {
      const int count = 1 + below(2, random);
      std::vector<Matrix::Entry> entries;
      const double unit = std::pow(10.0, random.uniform(-3.0, 3.0));
      for (int k = below(4, random); k > 0; --k)
        entries.push_back({below(20, random), below(count, random), unit * random.normal()});
      solver.add_columns(Numbers(count, unit * random.normal()), Matrix::sparse(20, count, entries),
                         Numbers(count, random.chance(0.3) ? -1.0 / unit : 0.0),
                         Numbers(count, 2.0 / unit));
      if (random.chance(0.2)) {
        const std::span<const double> held = solver.problem().matrix.values();
        Numbers values(held.begin(), held.end());
        for (double& value : values) value *= random.uniform(0.99, 1.01);
        solver.update({.matrix = values});
      }
      if (random.chance(0.2)) continue;
      const bool is_cut_short = random.chance(0.2);
      solver.set_limits(kInfinity, is_cut_short ? 1 : 10'000);
      const Result& result = solver.solve();
      if (is_cut_short) continue;
      ASSERT_TRUE(is_right(solver.problem(), result, exact_answer(solver.problem()))) << seed;
      ASSERT_EQ(result.steps.fallback, 0) << seed;
    }
  }
}

TEST(Edits, ThatLeaveTheOptimumCostNoStep) {
  Solver solver(workshop());
  solver.solve();
  solver.add_rows(Matrix::dense(1, 2, {1, -1}), {}, Numbers{9});
  EXPECT_EQ(solver.problem().row_names, (std::vector<std::string>{"wood", "r3", "r3_"}));
  solver.add_columns(Numbers{1}, Matrix::dense(3, 1, {1, 1, 1}), Numbers{0}, {});
  solver.remove_rows(std::vector{1});
  const Result& result = solver.solve();
  EXPECT_EQ(result.steps.total, 0);
  EXPECT_EQ(result.start, Start::previous);
  EXPECT_EQ(result.x, (Numbers{3, 1, 0}));
}

TEST(Edits, ThatAreBadChangeNothing) {
  Solver solver(workshop());
  solver.solve();
  const Matrix row = Matrix::dense(1, 2, {1, 1});
  const Matrix column = Matrix::dense(2, 1, {1, 1});
  EXPECT_THROW(solver.add_rows(column, {}, {}), Error);
  EXPECT_THROW(solver.add_rows(row, Numbers{1, 2}, {}), Error);
  EXPECT_THROW(solver.add_rows(row, {}, Numbers{NAN}), Error);
  EXPECT_THROW(solver.add_columns(Numbers{1}, row, {}, {}), Error);
  EXPECT_THROW(solver.add_columns(Numbers{kInfinity}, column, {}, {}), Error);
  EXPECT_THROW(solver.remove_rows(std::vector{0, 0}), Error);
  EXPECT_THROW(solver.remove_columns(std::vector{0, 2}), Error);
  EXPECT_THROW(solver.replace_matrix(row), Error);
  EXPECT_THROW(solver.replace_matrix(Matrix::dense(2, 2, {1, 1, NAN, 1})), Error);
  EXPECT_EQ(solver.ranging().cost_upper, (Numbers{-2, 0}));
  EXPECT_EQ(solver.solve().steps.total, 0);
  EXPECT_EQ(solver.solve().objective, -11);
}

// Keeps the sides of the listed members alone, but for the one at `except`.
void keep_only(const std::vector<int>& listed, int except, Numbers& lower, Numbers& upper) {
  for (int k = 0; k < std::ssize(lower); ++k) {
    if (k != except && std::ranges::binary_search(listed, k)) continue;
    lower[k] = -kInfinity;
    upper[k] = kInfinity;
  }
}

TEST(Conflict, ClashesAndNeedsEachOfItsRowsAndBounds) {
  int conflicts = 0;
  for (const int seed : seeds(300)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    const Conflict conflict = Solver(problem).conflict();
    ASSERT_EQ(conflict.status, exact_answer(problem).status) << seed;
    ASSERT_EQ(conflict.is_irreducible, conflict.status == Status::infeasible) << seed;
    if (!conflict.is_irreducible) continue;
    ++conflicts;
    const auto clashes = [&](int without_row, int without_column) {
      Problem part = problem;
      keep_only(conflict.rows, without_row, part.row_lower, part.row_upper);
      if (without_row < 0) keep_only(conflict.columns, without_column, part.lower, part.upper);
      return exact_answer(part).status == Status::infeasible;
    };
    EXPECT_TRUE(clashes(-1, -1)) << seed;
    for (const int i : conflict.rows) EXPECT_FALSE(clashes(i, -1)) << seed;
    for (const int j : conflict.columns) EXPECT_FALSE(clashes(-1, j)) << seed;
  }
  EXPECT_GT(conflicts, 20);
}

// A finite stand-in for the end of a range, a hair inside it.
double toward(double end, double now) {
  if (std::abs(end - now) < 1e-9) return now;
  return now + (1.0 - 1e-7) * std::clamp(end - now, -100.0, 100.0);
}

TEST(Ranging, KeepsThePointWithinACostsRangeAndTheDualsWithinASides) {
  for (const int seed : seeds(200)) {
    Random random(seed);
    const Problem problem = small_integer_problem(random);
    Solver solver(problem, guided_by(kGuides[seed % 3]));
    const Result& result = solver.solve();
    if (result.status != Status::optimal) {
      EXPECT_THROW(solver.ranging(), Error);
      continue;
    }
    const Ranging ranging = solver.ranging();
    const int j = below(problem.matrix.columns(), random);
    for (const double end : {ranging.cost_lower[j], ranging.cost_upper[j]}) {
      Problem changed = problem;
      changed.cost[j] = toward(end, problem.cost[j]);
      EXPECT_NEAR(exact_answer(changed).objective, objective_at(changed, result.x), 1e-6) << seed;
    }
    if (problem.matrix.rows() == 0) continue;
    const int i = below(problem.matrix.rows(), random);
    if (result.basis.rows[i] == 0) continue;
    const double side = result.basis.rows[i] < 0 ? problem.row_lower[i] : problem.row_upper[i];
    for (const double end : {ranging.side_lower[i], ranging.side_upper[i]}) {
      Problem changed = problem;
      const double moved = toward(end, side);
      if (problem.row_lower[i] == side) changed.row_lower[i] = moved;
      if (problem.row_upper[i] == side) changed.row_upper[i] = moved;
      EXPECT_NEAR(exact_answer(changed).objective,
                  result.objective + result.duals[i] * (moved - side), 1e-6)
          << seed << ", row " << i << " of " << describe(changed);
    }
  }
}

}  // namespace
}  // namespace smm::test
