#pragma once

#include <functional>

#include "core/support/stop.hpp"
#include "datasets/family_data.hpp"
#include "datasets/scenarios.hpp"

namespace smm {

/// Of so many scenarios, how many of the last are kept from training.
std::size_t held_out_count(std::size_t scenarios);

/// Solves all scenarios, each from the basis of the one before, and makes samples of those that are
/// not held out. The result does not depend on `threads`, where 0 is every core. It also notes in
/// `scenarios` which vectors do vary. `on_progress` gets the share that is done, on one thread at a
/// time. Throws Stopped, and Error if too few have an optimum.
FamilyData label_scenarios(Scenarios& scenarios, int threads, const StopRequest& should_stop,
                           const std::function<void(double)>& on_progress);

}  // namespace smm
