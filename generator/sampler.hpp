#pragma once

#include <cstdint>

#include "core/support/stop.hpp"
#include "core/surface/image/field.hpp"
#include "datasets/samples.hpp"
#include "generator/problem_source.hpp"

namespace smm {

/// Walks problem `number` and appends the states that it passes, with their images and labels, at
/// the width source.max_variables(). There may be none. Deterministic, and safe on any thread.
/// Throws Stopped at the next step once it should stop.
void sample_walk(const ProblemSource& source, std::uint64_t number, const Field& field,
                 Samples& samples, const StopRequest& should_stop = never_stop);

}  // namespace smm
