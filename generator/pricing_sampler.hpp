#pragma once

#include "core/support/stop.hpp"
#include "datasets/samples.hpp"
#include "generator/instance.hpp"

namespace smm {

/// Gives each of the samples, which are those of this instance, its pricing image and label. They
/// come from the states with a choice, evenly spread, of the edge rule's walk between vertices. The
/// label is the candidate of most merit whose step the optimum keeps: that takes in a wall which is
/// active there, or leaves one which is not. Throws Stopped.
void sample_pricing(const Instance& instance, Samples& samples,
                    const StopRequest& should_stop = never_stop);

}  // namespace smm
