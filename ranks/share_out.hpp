#pragma once

#include <cstddef>
#include <functional>

#include "ranks/communicator.hpp"

namespace smm {

/// Calls work(i) for this rank's share of [0, count), on `threads` threads (0 for all that
/// OpenMP offers). If calls throw, one of the exceptions is thrown on when all have ended.
void share_out(std::size_t count, const Communicator& world, int threads,
               const std::function<void(std::size_t)>& work);

}  // namespace smm
