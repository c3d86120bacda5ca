#pragma once

#include <span>

#include "smm/problem.hpp"

namespace smm {

/// Whether a cold dual walk on this dense problem is likely to cost more than the looks would. It
/// reads the shape and a sample of the rows. `scratch` has a place for each column.
bool is_walk_longer_than_looks(const Problem& problem, std::span<double> scratch);

}  // namespace smm
