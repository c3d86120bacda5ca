#pragma once

#include <cstddef>
#include <string>

namespace smm {

/// The least limit on memory of this process's control group and those above it, in version 1 or 2;
/// infinite if there is none. `root` stands before every path.
double control_group_limit(const std::string& root = "");

/// The bytes that this process may use: the least of the machine's memory, its control group's
/// limit and its own limit on address space.
double memory_limit();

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
