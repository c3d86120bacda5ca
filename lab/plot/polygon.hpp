// Convex polygons in space. Coordinates are of about size 1.
#pragma once

#include <cmath>
#include <vector>

#include "lab/plot/walk_log.hpp"

namespace smm::plot {

/// A point this near to a plane lies on it, so that a flat polytope does not vanish.
inline constexpr double kOnPlane = 1e-9;

inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// a + factor * b.
inline Point moved(const Point& a, double factor, const Point& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

inline double length(const Point& a) { return std::hypot(a[0], a[1], a[2]); }

/// Zero stays zero.
inline Point unit(const Point& a) { return length(a) > 0.0 ? moved({}, 1.0 / length(a), a) : a; }

inline Point between(const Point& a, const Point& b, double share) {
  return moved(a, share, moved(b, -1.0, a));
}

/// dot(normal, x) <= offset, with a unit normal.
struct HalfSpace {
  Point normal{};
  double offset = 0.0;
  int row = -1;  ///< Of the problem; negative for a bound or a side of the picture.

  double excess(const Point& x) const { return dot(normal, x) - offset; }
};

using Polygon = std::vector<Point>;

/// The part of the half-space's plane that lies in the cube from -1 to 1.
Polygon plane_in_cube(const HalfSpace& half_space);

/// Cuts off what lies outside. It may leave a segment, a point or nothing.
void clip(Polygon& polygon, const HalfSpace& half_space);

Point centre_of(const Polygon& polygon);

}  // namespace smm::plot
