#include "datasets/checksum.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstring>

namespace smm {
namespace {

constexpr std::uint64_t kModulus = 0xffff;
// Words are summed in so many lanes, for as many rounds as 32 bits can hold.
constexpr std::size_t kLanes = 8;
constexpr std::size_t kRounds = 256;
constexpr bool kIsLittleEndian = std::endian::native == std::endian::little;

using Pairs [[gnu::vector_size(2 * kLanes)]] = std::uint32_t;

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
    // Two neighbouring words share 32 bits, so that vectors need no shuffles to widen them.
    Pairs sums[2] = {};
    Pairs sums_of_sums[2] = {};
    for (std::size_t round = 0; round < rounds; ++round) {
      Pairs pairs;
      std::memcpy(&pairs, bytes.data() + sizeof pairs * round, sizeof pairs);
      sums_of_sums[0] += sums[0] += pairs & 0xffffU;
      sums_of_sums[1] += sums[1] += pairs >> 16U;
    }
    sum_of_sums += rounds * kLanes * sum;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const std::size_t half = kIsLittleEndian ? lane % 2 : 1 - lane % 2;
      sum += sums[half][lane / 2];
      sum_of_sums += kLanes * sums_of_sums[half][lane / 2] - lane * sums[half][lane / 2];
    }
    sum = reduced(sum);
    sum_of_sums = reduced(sum_of_sums);
    bytes = bytes.subspan(2 * rounds * kLanes);
  }
  for (std::size_t k = 0; k < bytes.size() / 2; ++k) sum_of_sums += sum += word_at(k);
  // Under this modulus, swapping a word's bytes multiplies it by 256.
  constexpr std::uint64_t kSwap = kIsLittleEndian ? 256 : 1;
  return static_cast<std::uint32_t>(reduced(kSwap * sum_of_sums) << 16U | reduced(kSwap * sum));
}

}  // namespace smm
