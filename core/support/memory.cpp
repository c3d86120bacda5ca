#include "core/support/memory.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <memory>

#include "smm/error.hpp"

namespace smm {
namespace {

// For the whole units within the range, if it is worth a call. A refusal does no harm.
[[maybe_unused]] void advise(void* start, std::size_t bytes, std::size_t unit, int advice) {
  if (bytes >= 2 * unit && std::align(unit, unit, start, bytes) != nullptr)
    madvise(start, bytes / unit * unit, advice);
}

// The bytes that the limits leave, beside so many pages.
double room_beside(double mapped, double resident) {
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  double room = (static_cast<double>(sysconf(_SC_PHYS_PAGES)) - resident) * page;
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0)
    room = std::min(room, static_cast<double>(space.rlim_cur) - mapped * page);
  // A container's limit. Where there is none, the file is absent or says "max".
  if (double bytes = 0.0; std::ifstream("/sys/fs/cgroup/memory.max") >> bytes)
    room = std::min(room, bytes - resident * page);
  return room;
}

}  // namespace

void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  advise(start, bytes, std::size_t{2} << 20U, MADV_HUGEPAGE);
#endif
}

void commit_pages(void* start, std::size_t bytes) {
  prefer_huge_pages(start, bytes);
#ifdef MADV_POPULATE_WRITE
  advise(start, bytes, std::size_t{128} << 10U, MADV_POPULATE_WRITE);
#endif
}

double memory_limit() { return room_beside(0.0, 0.0); }

double memory_left() {
  double mapped = 0.0;
  double resident = 0.0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return std::max(room_beside(mapped, resident), 0.0);
}

void fail_for_memory(std::string_view task) {
  throw Error(fmt::format("there is not enough memory to {}: this process may use {:.1f} GB", task,
                          memory_limit() / 1e9));
}

}  // namespace smm
