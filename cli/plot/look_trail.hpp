#pragma once

#include <vector>

#include "cli/plot/walk_log.hpp"

namespace smm::plot {

/// Where the start network's point stood: at the apex, and then after each look.
struct LookTrail {
  std::vector<Stop> stops;
  /// From the result's point, over the apex's distance. Empty if there is no such point.
  std::vector<double> distances;
};

/// Takes the looks that led to this result once more, which gives the same numbers. Empty if it did
/// not start from the network. The bounds must be filled in.
LookTrail retrace_looks(const Problem& problem, const Model& model, const Result& result);

}  // namespace smm::plot
