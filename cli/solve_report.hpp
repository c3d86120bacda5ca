#pragma once

#include <span>
#include <string>

#include "smm/problem.hpp"
#include "smm/solver.hpp"

namespace smm::cli {

/// Prints a result as text or as JSON. Of the problem it needs only the names.
void report(const Problem& problem, const Result& result, bool as_json);

/// A JSON object of a value per column, by name.
std::string json_by_column(const Problem& problem, std::span<const double> values);

std::string json_steps(const Steps& steps);

}  // namespace smm::cli
