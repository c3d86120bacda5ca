#include "cli/plot/polygon.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace smm::plot {

Polygon plane_in_cube(const HalfSpace& half_space) {
  constexpr double kPastTheCube = 2.0;
  if (!(std::abs(half_space.offset) < kPastTheCube)) return {};
  const Point& normal = half_space.normal;
  const Point across = normal.cross(Point::Unit(std::abs(normal[0]) < 0.5 ? 0 : 1)).normalized();
  const Point along = normal.cross(across);
  Polygon polygon;
  for (const auto& [a, b] : {std::pair{1, 1}, {-1, 1}, {-1, -1}, {1, -1}})
    polygon.emplace_back(half_space.offset * normal + kPastTheCube * (a * across + b * along));
  for (int side = 0; side < 6; ++side) clip(polygon, side_of_cube(side));
  return polygon;
}

void clip(Polygon& polygon, const HalfSpace& half_space) {
  const auto is_inside = [&](const Point& x) { return half_space.excess(x) <= kOnPlane; };
  if (std::ranges::all_of(polygon, is_inside)) return;
  Polygon kept;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Point& from = polygon[k];
    const Point& to = polygon[(k + 1) % polygon.size()];
    if (is_inside(from)) kept.push_back(from);
    const double here = half_space.excess(from);
    const double there = half_space.excess(to);
    if (std::min(here, there) < -kOnPlane && std::max(here, there) > kOnPlane)
      kept.push_back(between(from, to, here / (here - there)));
  }
  polygon = std::move(kept);
}

Point centre_of(const Polygon& polygon) {
  Point centre = Point::Zero();
  for (const Point& corner : polygon) centre += corner / static_cast<double>(polygon.size());
  return centre;
}

}  // namespace smm::plot
