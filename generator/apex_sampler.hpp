#pragma once

#include <functional>

#include "core/support/stop.hpp"
#include "datasets/apex_samples.hpp"

namespace smm {

/// Solved problems of the training kinds in turn, with at most about so many rows and columns
/// together. They are the same for any number of threads. If it is asked to stop, it returns fewer.
/// `on_progress` gets the share that is done.
ApexSamples sample_apex(
    int count, int walls, std::uint64_t seed, int threads,
    const StopRequest& should_stop = never_stop,
    const std::function<void(double)>& on_progress = [](double) {});

}  // namespace smm
