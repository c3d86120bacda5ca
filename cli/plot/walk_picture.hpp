#pragma once

#include <string>
#include <string_view>

#include "cli/plot/look_trail.hpp"
#include "cli/plot/walk_log.hpp"

namespace smm::plot {

/// As SVG: the polytope and the walk for two and three variables; for any other number, or for
/// thousands of facets, the objective and the active rows by step. Looks are shown as a trail, or
/// by their distance in place of the active rows. The bounds must be filled in.
std::string walk_picture(const Problem& problem, const WalkLog& log, const Result& result,
                         std::string_view title, const LookTrail& looks = {});

}  // namespace smm::plot
