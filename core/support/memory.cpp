#include "core/support/memory.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <memory>
#include <sstream>

#include "smm/error.hpp"

namespace smm {
namespace {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

bool lists_memory(const std::string& controllers) {
  return ("," + controllers + ",").find(",memory,") != std::string::npos;
}

// Each line of the file is "number:controllers:path". Version 2 names no controllers.
std::string own_group(const std::string& root, bool is_version_2) {
  std::ifstream file(root + "/proc/self/cgroup");
  std::string number, controllers, path;
  while (std::getline(file, number, ':') && std::getline(file, controllers, ':') &&
         std::getline(file, path)) {
    if (is_version_2 ? controllers.empty() : lists_memory(controllers)) return path;
  }
  return {};
}

// The limit of any group on the way up to the mount point binds.
double least_limit(const std::string& mount_point, std::string group, const char* name) {
  double limit = kNoLimit;
  while (true) {
    double bytes = 0.0;  // The file says "max" where there is no limit.
    if (std::ifstream(mount_point + group + "/" + name) >> bytes && bytes > 0.0)
      limit = std::min(limit, bytes);
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) return limit;
    group.resize(slash);
  }
}

// For the whole units within the range, if it is worth a call. A refusal does no harm.
[[maybe_unused]] void advise(void* start, std::size_t bytes, std::size_t unit, int advice) {
  if (bytes >= 2 * unit && std::align(unit, unit, start, bytes) != nullptr)
    madvise(start, bytes / unit * unit, advice);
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

double control_group_limit(const std::string& root) {
  double limit = kNoLimit;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream words(line);
    std::string word, top, mount_point, type, options;
    words >> word >> word >> word >> top >> mount_point;
    while (words >> word && word != "-") continue;
    words >> type >> word >> options;
    const bool is_version_2 = type == "cgroup2";
    if (!is_version_2 && !(type == "cgroup" && lists_memory(options))) continue;
    // A container sees only the part of the tree that begins at `top`.
    std::string group = own_group(root, is_version_2);
    if (top != "/") group = (group + "/").starts_with(top + "/") ? group.substr(top.size()) : "";
    limit = std::min(limit, least_limit(root + mount_point, group,
                                        is_version_2 ? "memory.max" : "memory.limit_in_bytes"));
  }
  return limit;
}

double memory_limit() {
  double limit =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0)
    limit = std::min(limit, static_cast<double>(space.rlim_cur));
  return std::min(limit, control_group_limit());
}

void fail_for_memory(std::string_view task) {
  throw Error(fmt::format("there is not enough memory to {}: this process may use {:.1f} GB", task,
                          memory_limit() / 1e9));
}

}  // namespace smm
