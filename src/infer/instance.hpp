#pragma once

#include <vector>

#include "smm/problem.hpp"

namespace smm {

/// A problem and where its walk begins.
struct Instance {
  Problem problem;
  std::vector<double> start;  ///< Empty for the solver's default start.
};

}  // namespace smm
