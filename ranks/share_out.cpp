#include "ranks/share_out.hpp"

#include <omp.h>

#include <atomic>
#include <exception>

#include "core/support/fork_safety.hpp"

namespace smm {

void share_out(std::size_t count, const Communicator& world, int threads,
               const std::function<void(std::size_t)>& work) {
  std::exception_ptr failure;
  std::atomic<bool> has_failed = false;
  const std::size_t first = world.rank();
  const std::size_t stride = world.size();
#pragma omp parallel for schedule(dynamic) \
    num_threads(threads > 0 ? threads : omp_get_max_threads())
  for (std::size_t i = first; i < count; i += stride) {
    try {
      if (!has_failed) work(i);
    } catch (...) {
      if (!has_failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace smm
