#pragma once

#include <span>
#include <vector>

#include "core/support/team.hpp"
#include "smm/problem.hpp"

namespace smm {

/// The problem with only this member's run of the rows, and without names.
Problem own_rows(const Problem& problem, const Team& team);

/// One value per row of the whole problem, from each member's values for its own rows.
std::vector<double> gather_rows(std::span<const double> own, int total_rows, const Team& team);

}  // namespace smm
