#include <algorithm>
#include <numbers>

#include "cli/plot/chart.hpp"
#include "cli/plot/stage.hpp"
#include "core/lp/names.hpp"

namespace smm::plot {
namespace {

// In the cube. A walk may pass a wall by the solver's perturbation.
constexpr double kOnFacet = 1e-5;
// The choice of a camera looks at no more steps than this.
constexpr std::size_t kStepsThatCount = 50;

// Parallel projection, with the third variable upwards.
struct Camera {
  Point right;
  Point up;
  Point towards_eye;
};

Camera camera_at(double azimuth_degrees, double elevation_degrees) {
  const double azimuth = azimuth_degrees * std::numbers::pi / 180;
  const double elevation = elevation_degrees * std::numbers::pi / 180;
  const Point right{-std::sin(azimuth), std::cos(azimuth), 0.0};
  const Point eye{std::cos(azimuth) * std::cos(elevation), std::sin(azimuth) * std::cos(elevation),
                  std::sin(elevation)};
  return {right, eye.cross(right), eye};
}

// How squarely the camera sees the best facet through x: negative behind or within the polytope.
double exposure(const Scene& scene, const Camera& camera, const Point& x) {
  double best = scene.facets.empty() ? 1.0 : -1.0;
  for (const Facet& facet : scene.facets) {
    if (facet.wall.excess(x) > kOnFacet) return 1.0;
    if (facet.wall.excess(x) > -kOnFacet)
      best = std::max(best, facet.wall.normal.dot(camera.towards_eye));
  }
  return best;
}

double merit(const Scene& scene, const Camera& camera, std::span<const Stop> stops) {
  // Where the walk does not decide: from above and from the better side, and no facet edge-on.
  double sum = 0.1 * camera.towards_eye[2] + 0.05 * camera.towards_eye.dot(scene.uphill);
  double slimmest = 0.3;
  for (const Facet& facet : scene.facets)
    slimmest = std::min(slimmest, std::abs(facet.wall.normal.dot(camera.towards_eye)));
  sum += slimmest;
  for (std::size_t k = 1; k < std::min(stops.size(), kStepsThatCount); ++k) {
    const Point from = scene.view.to_cube(stops[k - 1].x);
    const Point to = scene.view.to_cube(stops[k].x);
    const double seen = (to - from).cross(camera.towards_eye).norm();
    const double facing = exposure(scene, camera, between(from, to, 0.5));
    sum += std::sqrt(seen) * (0.3 + std::clamp(facing, 0.0, 0.7));
  }
  return sum;
}

Camera best_camera(const Scene& scene, std::span<const Stop> stops) {
  Camera best = camera_at(25, 20);
  double most = -HUGE_VAL;
  // No angle is a multiple of 45 degrees, from which the edges of a box would cover each other.
  for (const double elevation : {20.0, 35.0, -20.0}) {
    for (int azimuth = 25; azimuth < 385; azimuth += 45) {
      for (const int turn : {0, -12, 8}) {
        const Camera camera = camera_at(azimuth + turn, elevation);
        const double value = merit(scene, camera, stops);
        if (value > most) best = camera;
        most = std::max(most, value);
      }
    }
  }
  return best;
}

// Without a polytope, the walls themselves show why there is none.
std::vector<Facet> loose_walls(const Scene& scene) {
  std::vector<Facet> planes;
  for (const HalfSpace& wall : scene.walls) {
    if (wall.row < 0 || scene.walls.size() > kMaxNamedWalls) continue;
    if (Polygon corners = plane_in_cube(wall); !corners.empty())
      planes.push_back({wall, std::move(corners)});
  }
  return planes;
}

// Fills the square with the facets and the walk.
auto fit(const Camera& camera, Pixel corner, double side, const std::vector<Facet>& facets,
         const Polygon& walk) {
  Range across;
  Range upwards;
  const auto include = [&](const Polygon& points) {
    for (const Point& x : points) {
      across.include(x.dot(camera.right));
      upwards.include(x.dot(camera.up));
    }
  };
  for (const Facet& facet : facets) include(facet.corners);
  include(walk);
  const double scale = 0.86 * side / std::max({across.size(), upwards.size(), 1.0});
  return [=](const Point& x) {
    return Pixel{corner.x + 0.54 * side + scale * (x.dot(camera.right) - across.middle()),
                 corner.y + 0.48 * side - scale * (x.dot(camera.up) - upwards.middle())};
  };
}

void draw_facets(Svg& svg, const Stage& stage, const Camera& camera, const Scene& scene,
                 const std::vector<Facet>& facets) {
  Range heights;
  for (const Facet& facet : facets) heights.include(centre_of(facet.corners).dot(scene.uphill));
  const Point light = (camera.towards_eye + 0.6 * camera.up - 0.5 * camera.right).normalized();
  const bool is_loose = scene.facets.empty();
  for (const bool in_front : {false, true}) {
    for (const Facet& facet : facets) {
      if ((is_loose || facet.wall.normal.dot(camera.towards_eye) > 0.0) != in_front) continue;
      std::vector<Pixel> outline(facet.corners.size());
      std::ranges::transform(facet.corners, outline.begin(), stage.pixel);
      if (!in_front || facet.is_cut) {
        svg.polygon(outline, in_front ? kNoColour : kLowGround, {kGrey, 0.7, facet.is_cut}, 0.3);
        continue;
      }
      const double height = centre_of(facet.corners).dot(scene.uphill);
      const Colour ground = blend(kLowGround, kHighGround, (height - heights.low) / heights.size());
      const Colour lit = blend(ground, 0x27496B, 0.3 * (1.0 - facet.wall.normal.dot(light)));
      svg.polygon(outline, lit, {kBlue, 1.2}, is_loose ? 0.3 : 0.82);
    }
  }
}

void draw_compass(Svg& svg, Pixel hub, const Camera& camera, const Scene& scene,
                  const Problem& problem) {
  for (int j = 0; j < 3; ++j) {
    const Pixel way{camera.right[j], -camera.up[j]};
    const double beyond = 32 + 10 / std::hypot(way.x, way.y);
    const Anchor anchor = way.x > 0.5 ? Anchor::start : way.x < -0.5 ? Anchor::end : Anchor::middle;
    svg.arrow(hub, {hub.x + 32 * way.x, hub.y + 32 * way.y}, {kGrey, 1.2});
    svg.text({hub.x + beyond * way.x, hub.y + beyond * way.y},
             shorten(column_name(problem, j), kMaxNameLength / 2), {11, kGrey, anchor});
  }
  if (!scene.uphill.isZero()) {
    draw_uphill(svg, {hub.x + 130, hub.y},
                {scene.uphill.dot(camera.right), -scene.uphill.dot(camera.up)});
  }
}

}  // namespace

Stage draw_solid(Svg& svg, Pixel corner, double side, const Scene& scene, const Problem& problem,
                 std::span<const Stop> stops) {
  const Camera camera = best_camera(scene, stops);
  const std::vector<Facet> facets = scene.facets.empty() ? loose_walls(scene) : scene.facets;
  Polygon walk;
  for (const Stop& stop : stops) walk.push_back(scene.view.to_cube(stop.x));
  Stage stage{fit(camera, corner, side, facets, walk),
              [&scene, camera](const Point& x) { return exposure(scene, camera, x) < 0.0; }};
  draw_facets(svg, stage, camera, scene, facets);
  if (scene.facets.empty()) {
    for (const Facet& plane : facets) {
      svg.text(stage.pixel(between(centre_of(plane.corners), plane.corners.front(), 0.7)),
               shorten(row_name(problem, plane.wall.row), kMaxNameLength),
               {11, kInk, Anchor::middle});
    }
  }
  draw_compass(svg, {corner.x + side + 70, corner.y + side - 66}, camera, scene, problem);
  return stage;
}

}  // namespace smm::plot
