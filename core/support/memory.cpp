#include "core/support/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace smm {

double memory_limit() {
  double limit =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0)
    limit = std::min(limit, static_cast<double>(space.rlim_cur));
  if (std::FILE* file = std::fopen("/sys/fs/cgroup/memory.max", "r")) {
    char text[32] = {};
    const double bytes =
        std::fgets(text, sizeof text, file) != nullptr ? std::strtod(text, nullptr) : 0.0;
    if (bytes > 0.0) limit = std::min(limit, bytes);  // It says "max" where there is no limit.
    std::fclose(file);
  }
  return limit;
}

}  // namespace smm
