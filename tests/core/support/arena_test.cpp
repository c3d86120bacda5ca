#include "core/support/arena.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

namespace smm::test {
namespace {

constexpr std::size_t kLarge = 40'000'001;

double address_space() {
  double pages = 0.0;
  std::ifstream("/proc/self/statm") >> pages;
  return pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

TEST(Arena, GivesBackALargeArray) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer holds on to freed memory";
#endif
  Arena arena;
  const std::span<char> large = arena.reserve<char>(kLarge);
  const std::span<int> later = arena.filled<int>(100, 7);
  const double before = address_space();
  arena.release(large);
  EXPECT_LT(address_space(), before - 0.9 * kLarge);
  EXPECT_EQ(later.back(), 7);
}

TEST(Arena, KeepsABlockThatHoldsOtherArrays) {
  Arena arena;
  arena.set_aside(2 * kLarge, false);
  const std::span<char> large = arena.reserve<char>(kLarge);
  const std::span<int> neighbour = arena.filled<int>(100, 7);
  arena.release(large);
  EXPECT_EQ(neighbour.back(), 7);
}

}  // namespace
}  // namespace smm::test
