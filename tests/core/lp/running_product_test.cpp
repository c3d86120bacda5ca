#include "core/lp/running_product.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "core/proof/tolerances.hpp"
#include "core/support/random.hpp"

namespace smm::test {
namespace {

constexpr int kRows = 131;
constexpr int kColumns = 41;

class RunningProductTest : public ::testing::Test {
 protected:
  RunningProductTest() { draw_matrix(); }

  void draw_matrix() {
    for (double& entry : matrix_.values()) entry = random_.uniform(-1.0, 1.0);
    product_.forget();
  }

  // Returns how many columns were read.
  int move_and_check(int columns, double size) {
    for (int k = 0; k < columns; ++k)
      x_[random_.integer(0, kColumns - 1)] = size * random_.normal();
    double length = 0.0;
    for (const double entry : x_) length += std::abs(entry);
    const double fresh_error = proof::kRounding * kColumns * length;
    const auto found = product_.at(x_, fresh_error, 1.0);
    if (!found) return kColumns;
    if (std::isnan(length)) {
      EXPECT_TRUE(std::isnan(found->by_row[0]));
      return found->columns_read;
    }
    EXPECT_LE(found->error, 20.0 * fresh_error);
    long double worst = 0.0L;
    for (int i = 0; i < kRows; ++i) {
      long double miss = found->by_row[i];
      for (int j = 0; j < kColumns; ++j) miss -= 1.0L * matrix_.row(i).values[j] * x_[j];
      if (!(std::abs(miss) <= worst)) worst = std::abs(miss);
    }
    EXPECT_LE(worst, found->error);
    return found->columns_read;
  }

  void settle() {
    for (int pass = 0; pass < 40; ++pass) move_and_check(2, 1.0);
    EXPECT_LT(move_and_check(2, 1.0), 4);
  }

  Random random_{1};
  Matrix matrix_ =
      Matrix::dense(kRows, kColumns, std::vector<double>(std::size_t{kRows} * kColumns));
  Arena arena_;
  RunningProduct product_{matrix_, arena_};
  std::vector<double> x_ = std::vector<double>(kColumns, 1.0);
};

TEST_F(RunningProductTest, ReadsFewColumnsAndStaysWithinItsError) {
  int read = 0;
  for (int pass = 0; pass < 1000; ++pass) read += move_and_check(random_.integer(0, 4), 1.0);
  EXPECT_LT(read, 1000 * kColumns / 5);
}

TEST_F(RunningProductTest, KeepsNoTraceOfAFarPointOrOfNaN) {
  for (const double size : {1e15, double{NAN}}) {
    settle();
    const std::vector<double> before = x_;
    move_and_check(3, size);
    x_ = before;
    move_and_check(0, 1.0);
  }
}

TEST_F(RunningProductTest, FollowsANewMatrixAndAPointThatMovesEverywhere) {
  settle();
  draw_matrix();
  settle();
  EXPECT_EQ(move_and_check(5 * kColumns, 1.0), kColumns);
  settle();
}

}  // namespace
}  // namespace smm::test
