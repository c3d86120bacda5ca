#include "core/support/statistics.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

namespace smm {
namespace {

TEST(Statistics, AMeanHasStudentsInterval) {
  // The standard error is 0.9574, and the quantile for 9 degrees of freedom 2.262.
  const Estimate mean = mean_of(std::vector<double>{1, 2, 3, 4, 5, 6, 7, 8, 9, 10});
  EXPECT_DOUBLE_EQ(mean.value, 5.5);
  EXPECT_NEAR(mean.high - mean.value, 2.166, 2e-3);
  EXPECT_NEAR(mean_of(std::vector<double>{0, 2}).low, 1 - 12.706, 1e-9);
  EXPECT_TRUE(std::isnan(mean_of(std::vector<double>{3}).low));
  EXPECT_TRUE(std::isnan(mean_of({}).value));
}

TEST(Statistics, AShareHasWilsonsInterval) {
  EXPECT_NEAR(share_of(50, 100).low, 0.4038, 1e-4);
  EXPECT_NEAR(share_of(100, 100).low, 0.9630, 1e-4);
  EXPECT_EQ(share_of(100, 100).high, 1.0);
}

TEST(Statistics, IndependentMarginsAddInSquares) {
  const std::vector<Estimate> means{{2, 2 / std::exp(0.3), 2 * std::exp(0.3)},
                                    {8, 8 / std::exp(0.4), 8 * std::exp(0.4)}};
  EXPECT_NEAR(geometric_mean_of(means).value, 4.0, 1e-12);
  EXPECT_NEAR(geometric_mean_of(means).high, 4.0 * std::exp(0.25), 1e-12);
}

}  // namespace
}  // namespace smm
