#pragma once

#include <string>

#include "smm/problem.hpp"

namespace smm {

/// As read_problem, for a file whose bytes are at hand.
Problem parse_problem(std::string bytes, const std::string& path, const ReadOptions& options = {});

}  // namespace smm
