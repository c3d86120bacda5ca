#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

namespace smm {

/// The bytes that this process may use: the least of the machine's memory, its container's limit
/// and its own limit on address space.
double memory_limit();
/// Those of them that it does not use yet.
double memory_left();

/// For a std::bad_alloc: throws the Error "there is not enough memory to `task`".
[[noreturn]] void fail_for_memory(std::string_view task);

/// Factors of a problem with up to this many columns have room to fill in completely.
inline constexpr int kMostColumnsWithFullRoom = 2828;

/// How many entries to reserve of those that may never be needed. Unused room costs no memory, but
/// it counts against a limit on address space, so a large problem gets less than it asks for.
constexpr std::size_t spare_entries(std::size_t wanted) {
  return std::min(wanted, std::size_t{1} << 21U);
}

/// Hints for large arrays, whose small pages would each cost a fault. The second is for one that
/// will soon be written whole.
void prefer_huge_pages(void* start, std::size_t bytes);
void commit_pages(void* start, std::size_t bytes);

/// Asks the system only where the size is large enough to be in doubt.
inline bool fits_in_memory(double bytes) {
  constexpr double kAlwaysFits = 64e6;
  return bytes <= kAlwaysFits || bytes <= memory_limit();
}

}  // namespace smm
