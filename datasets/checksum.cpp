#include "datasets/checksum.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstring>

namespace smm {
namespace {

constexpr std::uint64_t kModulus = 0xffff;
// Words are summed in so many lanes, for as many rounds as 32 bits can hold.
constexpr std::size_t kLanes = 16;
constexpr std::size_t kRounds = 256;

// From 1 to the modulus, and 0 only for 0.
std::uint64_t reduced(std::uint64_t sum) { return sum == 0 ? 0 : (sum - 1) % kModulus + 1; }

}  // namespace

// The sum of the big-endian words, and the sum of its partial sums.
std::uint32_t fletcher32(std::span<const std::byte> bytes) {
  assert(bytes.size() % 2 == 0);
  std::uint64_t sum = 0;
  std::uint64_t sum_of_sums = 0;
  const auto word_at = [&](std::size_t k) {
    std::uint16_t word = 0;
    std::memcpy(&word, bytes.data() + 2 * k, sizeof word);
    return word;
  };
  while (bytes.size() >= 2 * kLanes) {
    const std::size_t rounds = std::min(bytes.size() / (2 * kLanes), kRounds);
    std::uint32_t sums[kLanes] = {};
    std::uint32_t sums_of_sums[kLanes] = {};
    for (std::size_t round = 0; round < rounds; ++round) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        sums[lane] += word_at(round * kLanes + lane);
        sums_of_sums[lane] += sums[lane];
      }
    }
    sum_of_sums += rounds * kLanes * sum;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      sum += sums[lane];
      sum_of_sums += kLanes * sums_of_sums[lane] - lane * sums[lane];
    }
    sum = reduced(sum);
    sum_of_sums = reduced(sum_of_sums);
    bytes = bytes.subspan(2 * rounds * kLanes);
  }
  for (std::size_t k = 0; k < bytes.size() / 2; ++k) sum_of_sums += sum += word_at(k);
  // Under this modulus, swapping a word's bytes multiplies it by 256.
  constexpr std::uint64_t kSwap = std::endian::native == std::endian::little ? 256 : 1;
  return static_cast<std::uint32_t>(reduced(kSwap * sum_of_sums) << 16U | reduced(kSwap * sum));
}

}  // namespace smm
