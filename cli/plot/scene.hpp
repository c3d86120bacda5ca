#pragma once

#include <optional>
#include <span>
#include <vector>

#include "cli/plot/polygon.hpp"
#include "smm/problem.hpp"

namespace smm::plot {

/// The part of the problem's space that is shown. It is drawn as the cube from -1 to 1.
struct View {
  Point centre = Point::Zero();
  Point reach = Point::Ones();

  Point to_cube(const Point& x) const { return (x - centre).cwiseQuotient(reach); }
  Point from_cube(const Point& x) const { return centre + x.cwiseProduct(reach); }
};

struct Facet {
  HalfSpace wall;
  Polygon corners;
  bool is_cut = false;  ///< It is a side of the cube, and the polytope goes on behind it.
};

/// A problem of two or three variables in the cube of a view. Two variables lie in the plane z = 0.
struct Scene {
  View view;
  std::vector<HalfSpace> walls;
  /// None for an empty polytope. Of two variables there is one: the polygon.
  std::vector<Facet> facets;
  /// The unit direction in which the objective gains fastest; or zero.
  Point uphill = Point::Zero();
};

/// Frames the walk and the polytope's vertices, but for those very far from the walk. Nothing if
/// the problem has another number of variables, or too many facets to compute and to see.
std::optional<Scene> make_scene(const Problem& problem, std::span<const Stop> stops);

}  // namespace smm::plot
