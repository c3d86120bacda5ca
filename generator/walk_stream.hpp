#pragma once

#include <cstdint>
#include <functional>

#include "datasets/samples.hpp"

namespace smm {

/// Appends the samples of the problem with this number, as sample_walk does. It must be
/// deterministic, and safe on any thread.
using WalkSampler = std::function<void(std::uint64_t, Samples&)>;

/// Takes one problem's samples, and says whether it wants more.
using WalkConsumer = std::function<bool(const Samples&)>;

/// Samples the problems from `first` to before `last` on several threads, and hands them to the
/// consumer in order and one at a time, while the other threads go on sampling. So neither the
/// data nor the exception that ends the stream depends on `threads`, where 0 means every core.
/// Throws Error if a long run of problems gives no sample.
void stream_walks(const WalkSampler& sampler, std::uint64_t first, std::uint64_t last, int threads,
                  const WalkConsumer& consumer);

}  // namespace smm
