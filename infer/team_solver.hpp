#pragma once

#include "core/support/team.hpp"
#include "smm/solver.hpp"

namespace smm {

/// One member's Solver. Each passes its own run of the rows, in the order of their ranks, and all
/// the columns. Duals and Farkas multipliers then come back for that member's rows. Either all
/// members have a callback or none.
Solver make_team_solver(Problem own_rows, Options options, const Team& team);

}  // namespace smm
