#include "cli/plot/scene.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "cli/plot/chart.hpp"
#include "core/lp/validation.hpp"
#include "core/support/random.hpp"

namespace smm::plot {
namespace {

// These keep a picture under a second and a megabyte.
constexpr std::int64_t kMaxCornerTests = 100'000'000;
constexpr std::size_t kMaxCorners = 6000;
// Vertices are sought this many typical distances from the walk. Farther ones would dwarf it.
constexpr double kSearchReach = 30.0;
// Axes whose extents differ by less than this factor get one scale, so that angles are true.
constexpr double kCommonScaleFactor = 3.0;
// Room around what is framed: a little, or enough to show that the polytope goes on.
constexpr double kClosedMargin = 1.15;
constexpr double kOpenMargin = 1.6;
// An extent below this share of the distance to the walls, or to the origin, is rounding.
constexpr double kFlat = 1e-6;

using Box = std::array<Range, 3>;

void include(Box& box, const Point& x) {
  for (int j = 0; j < 3; ++j) box[j].include(x[j]);
}

std::vector<HalfSpace> walls_in(const View& view, const Problem& problem) {
  std::vector<HalfSpace> walls;
  const auto add = [&](const Point& a, double lower, double upper, int row) {
    const Point normal = a.cwiseProduct(view.reach);
    for (const auto& [sense, side] : {std::pair{-1.0, lower}, {1.0, upper}}) {
      const double offset = sense * (side - a.dot(view.centre)) / normal.hypotNorm();
      if (std::abs(side) < kHuge && std::isfinite(offset))
        walls.push_back({sense * normal.stableNormalized(), offset, row});
    }
  };
  for (int j = 0; j < problem.matrix.columns(); ++j)
    add(Point::Unit(j), problem.lower[j], problem.upper[j], -1);
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const Matrix::Row row = problem.matrix.row(i);
    Point normal = Point::Zero();
    for (std::size_t k = 0; k < row.values.size(); ++k) normal[row.column(k)] = row.values[k];
    add(normal, problem.row_lower[i], problem.row_upper[i], i);
  }
  return walls;
}

// Per axis: the extent of the walk, or the median distance from its end to a wall if that is more.
Point typical_distances(const Problem& problem, const Box& walk, const Point& end) {
  const std::vector<HalfSpace> walls = walls_in({.centre = end}, problem);
  Point distances;
  for (int j = 0; j < 3; ++j) {
    std::vector<double> found;
    for (const HalfSpace& wall : walls) {
      const double distance = std::abs(wall.offset / wall.normal[j]);
      if (distance < kHuge && distance > kFlat * (std::abs(end[j]) + walk[j].size()))
        found.push_back(distance);
    }
    std::ranges::sort(found);
    distances[j] = std::max(walk[j].size(), found.empty() ? 0.0 : found[(found.size() - 1) / 2]);
  }
  const double largest = distances.maxCoeff();
  for (int j = 0; j < 3; ++j) {
    if (distances[j] <= kFlat * std::abs(end[j]))
      distances[j] = std::max(std::abs(end[j]), largest > 0.0 ? largest : 1.0);
  }
  return distances;
}

// Each facet is its plane, cut by all the walls. That needs no special case for flat polytopes.
std::optional<std::vector<Facet>> find_facets(std::vector<HalfSpace> walls, int dimension) {
  // In a random order, a plane that holds no facet is gone after a few cuts.
  Random random(0);
  for (int k = 1; k < std::ssize(walls); ++k) std::swap(walls[k], walls[random.integer(0, k)]);
  std::vector<Facet> facets;
  std::int64_t tests = 0;
  std::size_t corners = 0;
  const auto add = [&](const HalfSpace& plane, bool is_cut) {
    Polygon polygon = plane_in_cube(plane);
    for (const HalfSpace& wall : walls) {
      tests += std::ssize(polygon);
      if (polygon.empty() || tests > kMaxCornerTests) break;
      clip(polygon, wall);
    }
    corners += polygon.size();
    if (!polygon.empty()) facets.push_back({plane, std::move(polygon), is_cut});
    return tests <= kMaxCornerTests && corners <= kMaxCorners;
  };
  if (dimension == 2) return add({Point::UnitZ()}, false) ? std::optional(facets) : std::nullopt;
  for (int side = 0; side < 6; ++side) {
    if (!add(side_of_cube(side), true)) return std::nullopt;
  }
  if (!std::ranges::all_of(walls, [&](const HalfSpace& wall) { return add(wall, false); }))
    return std::nullopt;
  return facets;
}

View view_around(const Box& box, const Point& typical, double margin, int dimension) {
  View view;
  for (int j = 0; j < dimension; ++j) {
    const bool is_flat = box[j].size() <= kFlat * typical[j];
    view.centre[j] = box[j].middle();
    view.reach[j] = 0.5 * margin * (is_flat ? typical[j] : box[j].size());
  }
  auto reaches = view.reach.head(dimension);
  const double most = reaches.maxCoeff();
  if (most < kCommonScaleFactor * reaches.minCoeff()) reaches.fill(most);
  return view;
}

}  // namespace

std::optional<Scene> make_scene(const Problem& problem, std::span<const Stop> stops) {
  const int n = problem.matrix.columns();
  if (n < 2 || n > 3 || stops.empty()) return std::nullopt;
  Box box;
  for (const Stop& stop : stops) {
    if (!(stop.x.norm() < kHuge)) return std::nullopt;
    include(box, stop.x);
  }
  const Point typical = typical_distances(problem, box, stops.back().x);
  const View wide{stops.back().x, kSearchReach * typical};
  auto facets = find_facets(walls_in(wide, problem), n);
  if (!facets) return std::nullopt;

  bool is_open = facets->empty();
  for (const Facet& facet : *facets) {
    for (const Point& corner : facet.corners) {
      const bool is_vertex = (corner.array().abs() < 1.0 - kFlat).all();
      if (is_vertex) include(box, wide.from_cube(corner));
      is_open = is_open || !is_vertex;
    }
  }
  if (facets->empty()) {
    for (const double sense : {-1.0, 1.0}) include(box, wide.centre + sense * typical);
  }

  Scene scene;
  scene.view = view_around(box, typical, is_open ? kOpenMargin : kClosedMargin, n);
  scene.walls = walls_in(scene.view, problem);
  facets = find_facets(scene.walls, n);
  if (!facets) return std::nullopt;
  scene.facets = std::move(*facets);
  const double sense = problem.sense == Sense::maximize ? 1.0 : -1.0;
  for (int j = 0; j < n; ++j) scene.uphill[j] = sense * problem.cost[j] * scene.view.reach[j];
  scene.uphill.stableNormalize();
  return scene;
}

}  // namespace smm::plot
