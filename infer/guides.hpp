#pragma once

#include "core/surface/steering.hpp"
#include "smm/options.hpp"

namespace smm {

/// The steering that the options ask for. Throws Error if the model does not fit the problem.
Steering& make_steering(const Options& options, const Face& face, Arena& arena);
/// The memory that its network takes.
double steering_bytes(const Options& options);

}  // namespace smm
