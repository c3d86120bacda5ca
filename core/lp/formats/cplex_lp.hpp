#pragma once

#include "core/lp/formats/source.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Reads the CPLEX LP format. Throws Error.
Problem parse_cplex_lp(Source& source);

}  // namespace smm
