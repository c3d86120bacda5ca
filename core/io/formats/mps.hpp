#pragma once

#include "core/io/formats/source.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Reads MPS, fixed or free. Throws Error.
Problem parse_mps(Source& source);

}  // namespace smm
