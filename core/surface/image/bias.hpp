// The paper's bias. A half-space <a, x> <= b enters through two numbers:
// its slack b - <a, z> at a point z, and its rate <a, c> / |c| along the objective c.
#pragma once

namespace smm {

/// Whether a half-space stops movement along the objective. A rate within `min_rate` of zero is
/// that of a wall parallel to the objective.
inline bool is_recessive(double rate, double min_rate) { return rate > min_rate; }

/// The signed distance from z to the half-space's wall, along the objective. A parallel wall counts
/// as a very steep floor: far below a point inside it, and far above a point outside.
double bias(double slack, double rate, double min_rate);

}  // namespace smm
