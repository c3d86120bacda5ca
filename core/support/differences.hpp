#pragma once

#include <algorithm>
#include <cstring>
#include <span>

namespace smm {

/// Whether they have the same bits. They must have one size.
inline bool is_identical(std::span<const double> a, std::span<const double> b) {
  return a.empty() || std::memcmp(a.data(), b.data(), a.size_bytes()) == 0;
}

/// Calls visit(k) in rising order wherever the two differ, until that returns false. Returns
/// whether it has come to the end. It is quick where they are mostly the same.
template <typename Visit>
bool for_each_difference(std::span<const double> a, std::span<const double> b, const Visit& visit) {
  constexpr std::size_t kBlock = 64;
  for (std::size_t first = 0; first < a.size(); first += kBlock) {
    const std::size_t size = std::min(kBlock, a.size() - first);
    if (is_identical(a.subspan(first, size), b.subspan(first, size))) continue;
    for (std::size_t k = first; k < first + size; ++k) {
      if (a[k] != b[k] && !visit(k)) return false;
    }
  }
  return true;
}

}  // namespace smm
