// Convex polygons in space. Coordinates are of about size 1.
#pragma once

#include <Eigen/Geometry>
#include <vector>

#include "cli/plot/walk_log.hpp"

namespace smm::plot {

/// A point this near to a plane lies on it, so that a flat polytope does not vanish.
inline constexpr double kOnPlane = 1e-9;

inline Point between(const Point& a, const Point& b, double share) { return a + share * (b - a); }

/// normal.dot(x) <= offset, with a unit normal.
struct HalfSpace {
  Point normal = Point::Zero();
  double offset = 0.0;
  int row = -1;  ///< Of the problem; negative for a bound or a side of the picture.

  double excess(const Point& x) const { return normal.dot(x) - offset; }
};

using Polygon = std::vector<Point>;

/// Side 0 to 5 of the cube from -1 to 1.
inline HalfSpace side_of_cube(int side) {
  return {(side % 2 == 0 ? 1.0 : -1.0) * Point::Unit(side / 2), 1.0};
}

/// The part of the half-space's plane that lies in that cube.
Polygon plane_in_cube(const HalfSpace& half_space);

/// Cuts off what lies outside. It may leave a segment, a point or nothing.
void clip(Polygon& polygon, const HalfSpace& half_space);

Point centre_of(const Polygon& polygon);

}  // namespace smm::plot
