// One step of the primal walk: as far along a rising direction as the polytope allows.
#pragma once

#include "core/surface/face.hpp"

namespace smm {

/// The ratio test over the walls that are not active. It is kept in the direction.
const Step& first_wall(const Face& face, Direction& direction);

/// Also minds the far sides of the walls that are left and, until the point is feasible, stops
/// where the violations stop falling.
Step farthest_step(Face& face, Direction& direction);

/// Moves the point, leaves the walls that the direction departs from, and takes in the one it
/// meets.
void advance(Face& face, Direction& direction, const Step& step);

}  // namespace smm
