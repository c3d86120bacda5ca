// Asking for memory before it is read. The processor's own guesses stop at the end of each page,
// and fail where several rows are read in turn.
#pragma once

#include <cstddef>
#include <cstdint>

#include "core/support/arena.hpp"

namespace smm {

/// No more values than this stay in the cache.
inline constexpr std::size_t kCachedValues = 1 << 19;
/// In values: how far ahead of a plain pass to ask.
inline constexpr std::size_t kReadAhead = 1024;

/// Asks for `count` values that begin `ahead` values after `from`. They need not exist.
inline void prefetch(const double* from, std::size_t ahead, std::size_t count = 1) {
  for (std::size_t k = ahead; k < ahead + count; k += kPadding) {
    // As an integer, since a pointer may not be moved beyond its array.
    __builtin_prefetch(
        reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(from) + k * sizeof(double)));
  }
}

}  // namespace smm
