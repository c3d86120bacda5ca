#pragma once

#include <cstdint>

#include "datasets/scenarios.hpp"
#include "generator/family.hpp"

namespace smm {

/// The scenarios of a family of the kind `scenarios` or `files`, but no more than `most`. Files
/// with noise give that many, in turn; without, each gives one. Throws Error, also if the files do
/// not share a matrix.
Scenarios scenarios_of(const Family& family, std::uint64_t seed, std::size_t most);

}  // namespace smm
