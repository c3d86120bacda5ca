#include "datasets/checksum.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "core/support/random.hpp"

namespace smm {
namespace {

// Word by word, in ones' complement.
std::uint32_t by_definition(std::span<const std::byte> bytes) {
  std::uint32_t sums[2] = {};
  const auto add = [](std::uint32_t& sum, std::uint32_t term) {
    sum += term;
    if (sum > 0xffff) sum -= 0xffff;
  };
  for (std::size_t k = 0; k < bytes.size(); k += 2) {
    add(sums[0],
        256 * std::to_integer<unsigned>(bytes[k]) + std::to_integer<unsigned>(bytes[k + 1]));
    add(sums[1], sums[0]);
  }
  return sums[1] << 16U | sums[0];
}

TEST(Fletcher32, AgreesWithItsDefinitionAlsoWhereTheSumsAreLargestOrZero) {
  Random random(1);
  for (const int size : {0, 2, 30, 32, 34, 8192, 8226, 100'000}) {
    for (const auto& [least, most] : {std::pair{0, 255}, std::pair{0, 0}, std::pair{255, 255}}) {
      std::vector<std::byte> bytes(size);
      for (std::byte& byte : bytes) byte = static_cast<std::byte>(random.integer(least, most));
      EXPECT_EQ(fletcher32(bytes), by_definition(bytes)) << size << " bytes from " << least;
    }
  }
}

}  // namespace
}  // namespace smm
