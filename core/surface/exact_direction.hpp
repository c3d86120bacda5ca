#pragma once

#include "core/surface/face.hpp"

namespace smm {

/// The projection of the objective on the cone of feasible directions, over all the walls that the
/// point touches. It is a non-negative least-squares problem in the walls' multipliers, solved as
/// Lawson and Hanson do, by releasing and activating walls of the face; the point does not move.
/// That method cannot cycle, so this direction leaves any degenerate vertex.
///
/// Returns false where the projection is zero: the face then proves the point optimal.
bool find_exact_direction(Face& face, Direction& direction);

}  // namespace smm
