#include "core/support/radix_sort.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "core/support/random.hpp"

namespace smm::test {
namespace {

struct Item {
  float key;
  int place;

  bool operator==(const Item&) const = default;
};

TEST(SortFalling, AgreesWithAStableSort) {
  Random random(1);
  for (const int size : {0, 1, 2, 50, 1000}) {
    std::vector<Item> items;
    for (int k = 0; k < size; ++k) {
      const double size_of_key =
          random.chance(0.3) ? 1.0 : std::exp(40.0 * random.normal()) + 1e-40;
      const auto key = size_of_key > 1e38 ? INFINITY : static_cast<float>(size_of_key);
      items.push_back({random.chance(0.5) ? key : -key, k});
    }
    std::vector<Item> expected = items;
    std::ranges::stable_sort(expected, std::greater<>(), &Item::key);
    std::vector<Item> spare(items.size());
    sort_falling<Item>(items, spare, &Item::key);
    EXPECT_EQ(items, expected);
  }
}

}  // namespace
}  // namespace smm::test
