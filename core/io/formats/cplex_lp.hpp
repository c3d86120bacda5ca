#pragma once

#include "core/io/formats/source.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Reads the CPLEX LP format. Throws Error.
Problem parse_cplex_lp(Source& source);

/// Whether an LP file may begin with this line: that of its objective, or else of its rows.
bool begins_cplex_lp(std::string_view line);

}  // namespace smm
