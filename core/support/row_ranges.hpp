#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "core/support/arena.hpp"
#include "core/support/fork_safety.hpp"

namespace smm {

inline constexpr int kMaxThreads = 64;

/// Of the threads that are offered, as many as a pass over so many entries has work for. A short
/// pass is over before a second thread has woken up.
inline int useful_threads(double entries, int offered) {
  constexpr double kEntriesPerThread = 1 << 16;
  if (offered <= 1) return 1;
  return static_cast<int>(
      std::clamp(entries / kEntriesPerThread, 1.0, 1.0 * std::min(offered, kMaxThreads)));
}

/// Splits [0, count) into a range per thread, each beginning at a multiple of kPadding, and calls
/// work(thread, begin, end) for each. `work` must not throw. One thread costs nothing extra.
template <typename Work>
void for_each_range(int count, int threads, const Work& work) {
  if (threads == 1) return work(0, 0, count);
  const int share = padded((count + threads - 1) / threads);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (int t = 0; t < threads; ++t) {
    if (t * share < count) work(t, t * share, std::min((t + 1) * share, count));
  }
}

/// Joins the lists of the ranges, in order, at the front of `room`. list(begin, end, out) writes at
/// most end - begin numbers to `out`, and returns their end.
template <typename List>
std::span<int> list_in_ranges(std::span<int> room, int threads, const List& list) {
  const auto count = static_cast<int>(room.size());
  if (threads == 1) return {room.data(), list(0, count, room.data())};
  std::array<std::span<int>, kMaxThreads> parts{};
  for_each_range(count, threads, [&](int thread, int begin, int end) {
    parts[thread] = {&room[begin], list(begin, end, &room[begin])};
  });
  int* end = room.data();
  for (const std::span<int> part : parts) {
    for (const int number : part) *end++ = number;
  }
  return {room.data(), end};
}

}  // namespace smm
