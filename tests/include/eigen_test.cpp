#include "smm/eigen.hpp"

#include <gtest/gtest.h>

#include "helpers/files.hpp"
#include "smm/smm.hpp"

namespace smm::test {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Values = std::vector<double>;

const MatrixXd kWide{{1, 0, 3}, {4, 5, 0}};

// The shape, then row, column and value of all that is stored.
Values listed(const Matrix& matrix) {
  Values list{1.0 * matrix.rows(), 1.0 * matrix.columns()};
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      list.insert(list.end(), {1.0 * i, 1.0 * row.column(k), row.values[k]});
  }
  return list;
}

TEST(EigenDense, EveryFormGivesTheSameRows) {
  const Values expected = listed(Matrix::dense(2, 3, {1, 0, 3, 4, 5, 0}));
  const double by_columns[] = {1, 4, 0, 5, 3, 0};
  const Eigen::Matrix<float, 2, 3, Eigen::RowMajor> by_rows{{1, 0, 3}, {4, 5, 0}};
  const MatrixXd larger{{9, 9, 9, 9}, {9, 1, 0, 3}, {9, 4, 5, 0}};
  EXPECT_EQ(listed(to_matrix(kWide)), expected);
  EXPECT_EQ(listed(to_matrix(by_rows)), expected);
  EXPECT_EQ(listed(to_matrix(Eigen::Map<const MatrixXd>(by_columns, 2, 3))), expected);
  EXPECT_EQ(listed(to_matrix(larger.bottomRightCorner(2, 3))), expected);
  EXPECT_EQ(listed(to_matrix(kWide * MatrixXd::Identity(3, 3))), expected);
  EXPECT_EQ(listed(to_matrix(kWide.array().abs())), expected);
  EXPECT_EQ(listed(to_matrix(kWide.row(1))), listed(Matrix::dense(1, 3, {4, 5, 0})));
  EXPECT_EQ(listed(to_matrix(MatrixXd(0, 3))), (Values{0, 3}));
  EXPECT_TRUE(fails_with("too many rows", [] { to_matrix(MatrixXd::Zero(1L << 31, 1)); }));
}

TEST(EigenSparse, EveryFormGivesTheSameEntriesAndKeepsStoredZeros) {
  const Values expected{2, 3, 0, 2, 3, 1, 0, 4, 1, 1, 0};
  Eigen::SparseMatrix<double> loose(2, 3);  // Not compressed.
  loose.insert(1, 1) = 0;
  loose.insert(0, 2) = 3;
  loose.insert(1, 0) = 4;
  const Eigen::SparseMatrix<double, Eigen::RowMajor> by_rows = loose;
  const Eigen::Map<const Eigen::SparseMatrix<double>> transposed(
      3, 2, 3, by_rows.outerIndexPtr(), by_rows.innerIndexPtr(), by_rows.valuePtr());
  EXPECT_EQ(listed(to_matrix(loose)), expected);
  EXPECT_EQ(listed(to_matrix(by_rows)), expected);
  EXPECT_EQ(listed(to_matrix(transposed.transpose())), expected);
  EXPECT_EQ(listed(to_matrix(2 * loose - loose)), expected);
  EXPECT_EQ(listed(to_matrix(kWide.sparseView())),
            (Values{2, 3, 0, 0, 1, 0, 2, 3, 1, 0, 4, 1, 1, 5}));
}

TEST(EigenVectors, AreCopiedFromAnyRowOrColumn) {
  EXPECT_EQ(to_vector(kWide.row(1)), (Values{4, 5, 0}));
  EXPECT_EQ(to_vector(-kWide.col(0)), (Values{-1, -4}));
  EXPECT_EQ(to_vector(Eigen::Array2i(7, 8)), (Values{7, 8}));
  Eigen::SparseVector<double> sparse(3);
  sparse.insert(1) = 2;
  EXPECT_EQ(to_vector(sparse), (Values{0, 2, 0}));
  EXPECT_TRUE(fails_with("not a 2 x 3 matrix", [] { to_vector(kWide); }));
}

TEST(EigenVectors, AreViewedOnlyWhereTheirValuesLieSideBySide) {
  EXPECT_EQ(as_span(kWide.col(1)).data(), &kWide(0, 1));
  EXPECT_EQ(as_span(kWide.col(1).transpose()).size(), 2U);
  EXPECT_TRUE(fails_with("side by side", [] { as_span(kWide.row(0)); }));
  EXPECT_TRUE(fails_with("side by side", [] { as_span(kWide.topRows(1)); }));
  EXPECT_TRUE(fails_with("not a 2 x 3 matrix", [] { as_span(kWide); }));
}

TEST(EigenProblem, IsSolvedUpdatedAndViewed) {
  Problem problem;
  problem.sense = Sense::maximize;
  problem.cost = to_vector(Eigen::Vector2d(3, 2));
  problem.matrix = to_matrix(MatrixXd{{1, 1}, {1, 3}});
  problem.row_upper = to_vector(Eigen::Vector2d(4, 7));
  problem.lower = to_vector(VectorXd::Zero(2));
  Solver solver(problem);
  const Result& result = solver.solve();
  EXPECT_TRUE(as_eigen(result.x).isApprox(Eigen::Vector2d(4, 0)));
  EXPECT_EQ(as_eigen(result.x).data(), result.x.data());

  const Eigen::Vector2d prices(1, 2);
  solver.update({.cost = as_span(prices)});
  EXPECT_TRUE(as_eigen(solver.solve().x).isApprox(Eigen::Vector2d(2.5, 1.5)));
}

}  // namespace
}  // namespace smm::test
