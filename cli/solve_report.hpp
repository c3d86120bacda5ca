#pragma once

#include <string>

#include "cli/solve_analysis.hpp"
#include "smm/problem.hpp"
#include "smm/solver.hpp"

namespace smm::cli {

/// Prints a result as text or as JSON. Of the problem it needs only the names.
void report(const Problem& problem, const Result& result, const Analysis& analysis, bool as_json);

/// One line of a trace, with its end.
std::string trace_line(const Problem& problem, const Progress& progress);

}  // namespace smm::cli
