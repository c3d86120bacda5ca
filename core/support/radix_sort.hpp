#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>

namespace smm {

/// Sorts by a float that is not NaN, the largest first, and keeps ties in order. On a few hundred
/// items, a sort that compares spends most of its time on wrong guesses of its branches.
/// `spare` is as long as `items`.
template <typename Item>
void sort_falling(std::span<Item> items, std::span<Item> spare, float Item::*key) {
  constexpr int kDigits = 4;
  constexpr unsigned kBase = 256;
  const auto digit = [key](const Item& item, int place) {
    const auto bits = std::bit_cast<std::uint32_t>(item.*key);
    const std::uint32_t is_positive = ~bits >> 31U;
    return ((bits ^ is_positive * INT32_MAX) >> (8 * place)) % kBase;
  };
  std::array<std::array<int, kBase>, kDigits> starts{};
  for (const Item& item : items) {
    for (int place = 0; place < kDigits; ++place) ++starts[place][digit(item, place)];
  }
  for (int place = 0; place < kDigits; ++place, std::swap(items, spare)) {
    std::array<int, kBase>& next = starts[place];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), 0);
    for (const Item& item : items) spare[next[digit(item, place)]++] = item;
  }
}

}  // namespace smm
