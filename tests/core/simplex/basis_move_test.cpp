// The simplex's way to a predicted basis.
#include "core/simplex/basis_move.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/lp/validation.hpp"
#include "core/simplex/dense_tableau.hpp"
#include "core/simplex/sparse_tableau.hpp"
#include "core/simplex/vertex.hpp"

namespace smm::test {
namespace {

TEST(BasisMove, TakesASmallPivotOnlyWhereBothWallsAreSure) {
  Problem problem;
  problem.cost = {1.0, 1.0};
  problem.matrix = Matrix::dense(2, 2, {1e-3, 1.0, 1.0, 1.0});
  problem.row_lower = problem.lower = {0.0, 0.0};
  complete_and_validate(problem);
  const auto exchanges = [&](const std::vector<char>& is_sure) {
    Budget budget;
    Arena arena;
    RowScan scan(problem.matrix, Scenario::of(problem), 1.0, 1, arena);
    DenseTableau tableau(problem.matrix, scan, arena);
    tableau.load(LpView::of(problem), Changes::all());
    tableau.crash();
    tableau.factorise(budget);
    const Basis wanted{{0, -1}, {-1, 0}};
    return BasisMove(tableau, arena)
        .run({wanted.columns, wanted.rows}, std::vector{0}, is_sure, budget);
  };
  EXPECT_EQ(exchanges({}), 1);
  EXPECT_EQ(exchanges({1, 0, 1, 0}), 1);
  EXPECT_EQ(exchanges({0, 1, 1, 1}), 0);
  EXPECT_EQ(exchanges({1, 1, 0, 1}), 0);
}

TEST(BasisMove, KeepsTheSidesOfRowsAndOfColumnsThatItIsSureOf) {
  // Each of the three active walls would gain by going from its lower side to its upper one.
  Problem problem;
  problem.cost = {-1.0, -1.0, -1.0};
  problem.matrix = Matrix::dense(1, 3, {0.0, 0.0, 1.0});
  problem.row_lower = {0.0};
  problem.row_upper = {1.0};
  problem.lower = {0.0, 0.0, -2.0};
  problem.upper = {1.0, 1.0, 2.0};
  Budget budget;
  Arena arena;
  SparseTableau tableau(problem.matrix, arena);
  tableau.load(LpView::of(problem), Changes::all());
  tableau.start_from(std::vector<std::int8_t>{-1, -1, 0}, std::vector<std::int8_t>{-1});
  Vertex vertex(tableau, arena);
  vertex.notice(Changes::all());
  vertex.restore();
  vertex.refresh(budget, false);
  ASSERT_EQ(vertex.count_wrong_signs().all, 3);
  vertex.keep_sides(std::vector<char>{1, 0, 0, 0});
  vertex.mend_signs(true);
  EXPECT_EQ(vertex.count_wrong_signs().all, 0);
  EXPECT_TRUE(std::ranges::equal(tableau.variables().side.first(4),
                                 std::vector{Side::lower, Side::upper, Side::basic, Side::lower}));
}

}  // namespace
}  // namespace smm::test
