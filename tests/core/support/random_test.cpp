#include "core/support/random.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace smm {
namespace {

// A stored dataset names its problems by their seeds alone.
TEST(Random, FillsWithTheNormalNumbersThatItGivesOneByOne) {
  Random filling(7);
  Random single(7);
  for (const int size : {0, 1, 0, 2, 5, 128, 131, 1000, 3}) {
    std::vector<double> values(size);
    filling.fill_normal(values);
    for (const double value : values) EXPECT_NEAR(value, single.normal(), 1e-14);
  }
  EXPECT_EQ(filling.bits(), single.bits());
}

}  // namespace
}  // namespace smm
