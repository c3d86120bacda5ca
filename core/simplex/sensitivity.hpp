#pragma once

#include "core/support/budget.hpp"
#include "smm/analysis.hpp"
#include "smm/result.hpp"

namespace smm {

/// It factorises the optimum's basis anew, so it does not matter which engine has found that.
/// Throws Error if the budget runs out.
Ranging find_ranges(const Problem& problem, const Result& optimum, Budget& budget);

}  // namespace smm
