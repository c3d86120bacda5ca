#include "smm/matrix.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "core/lp/scaling.hpp"
#include "core/support/random.hpp"
#include "helpers/files.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

TEST(Matrix, SortsEntriesAddsRepeatsAndKeepsZeros) {
  const std::vector<Matrix::Entry> entries{{2, 3, 1.0}, {0, 1, 2.0}, {2, 0, 0.0}, {2, 3, 4.0}};
  const Matrix matrix = Matrix::sparse(4, 4, entries);
  EXPECT_EQ(std::vector(matrix.values().begin(), matrix.values().end()),
            (std::vector{2.0, 0.0, 5.0}));
  EXPECT_EQ(matrix.row(0).column(0), 1);
  EXPECT_TRUE(matrix.row(1).values.empty());
  EXPECT_EQ(matrix.row(2).column(0), 0);
  EXPECT_EQ(matrix.row(2).column(1), 3);
  EXPECT_TRUE(matrix.row(3).values.empty());
}

TEST(Matrix, RefusesWhatDoesNotFit) {
  EXPECT_TRUE(fails_with("needs 4 values, not 1", [] { Matrix::dense(2, 2, {1.0}); }));
  EXPECT_TRUE(fails_with("-1 rows", [] { Matrix::dense(-1, -1, {1.0}); }));
  for (const Matrix::Entry entry : {Matrix::Entry{2, 0, 1.0}, {0, 2, 1.0}, {-1, 0, 1.0}})
    EXPECT_TRUE(fails_with("outside", [&] { Matrix::sparse(2, 2, {&entry, 1}); }));
}

TEST(Scaling, TakesOutTheUnitsOfColumnsWithPowersOfTwo) {
  constexpr int kColumns = 12;
  constexpr int kRows = 40;
  Random random(1);
  std::vector<double> units(kColumns);
  for (double& unit : units) unit = std::pow(10.0, random.uniform(-4.0, 4.0));
  std::vector<double> values;
  for (int i = 0; i < kRows; ++i) {
    const double row_unit = std::pow(10.0, random.uniform(-4.0, 4.0));
    for (const double unit : units) values.push_back(random.chance(0.5) ? row_unit * unit : 0.0);
  }
  std::vector<double> scales(kColumns);
  std::vector<double> scratch(3 * scales.size());
  balance_columns(Matrix::dense(kRows, kColumns, values), scales, scratch);
  for (int j = 0; j < kColumns; ++j) {
    EXPECT_EQ(std::log2(scales[j]), std::round(std::log2(scales[j])));
    EXPECT_LT(std::abs(std::log2(scales[j] * units[j] / (scales[0] * units[0]))), 2.0);
  }
}

TEST(Scaling, IsTheSameHoweverTheMatrixIsStored) {
  for (const int seed : seeds(100)) {
    Random random(seed);
    const int rows = random.integer(1, 20);
    const int columns = random.integer(1, 20);
    std::vector<double> values;
    std::vector<Matrix::Entry> entries;
    for (int k = 0; k < rows * columns; ++k) {
      const double size = random.chance(0.02) ? 1e-30 : random.normal();
      values.push_back(std::ldexp(size, 2 * (k % columns) - k / columns));
      entries.push_back({k / columns, k % columns, values.back()});
    }
    const auto scales_of = [&](const Matrix& matrix) {
      std::vector<double> scales(columns);
      std::vector<double> scratch(3 * scales.size());
      balance_columns(matrix, scales, scratch);
      return scales;
    };
    EXPECT_EQ(scales_of(Matrix::dense(rows, columns, values)),
              scales_of(Matrix::sparse(rows, columns, entries)))
        << seed;
  }
}

TEST(Scaling, IsNotSteeredByNoise) {
  const auto scales_with = [](double zero) {
    std::vector<double> scales(3);
    std::vector<double> scratch(9);
    balance_columns(Matrix::dense(2, 3, {zero, 1.0, 100.0, 2.0, zero, 300.0}), scales, scratch);
    return scales;
  };
  EXPECT_EQ(scales_with(6.123233995736766e-17), scales_with(0.0));
  EXPECT_EQ(scales_with(1e-9), scales_with(0.0));
  EXPECT_NE(scales_with(1e-5), scales_with(0.0));
}

}  // namespace
}  // namespace smm::test
