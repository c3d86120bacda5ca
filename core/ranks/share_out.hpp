#pragma once

#include <cstddef>
#include <functional>

#include "core/ranks/team.hpp"

namespace smm {

/// Calls work(i) for this member's share of [0, count), on `threads` threads (0 for all that
/// OpenMP offers). If calls throw, one of the exceptions is thrown on when all have ended.
void share_out(std::size_t count, const Team& team, int threads,
               const std::function<void(std::size_t)>& work);

}  // namespace smm
