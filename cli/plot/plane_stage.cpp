#include <algorithm>

#include "cli/plot/chart.hpp"
#include "cli/plot/stage.hpp"
#include "core/lp/names.hpp"

namespace smm::plot {
namespace {

constexpr int kBands = 8;
// In the cube: the width of the shadow on a wall's forbidden side.
constexpr double kShadow = 0.035;

std::vector<Pixel> pixels(const Stage& stage, const Polygon& polygon) {
  std::vector<Pixel> result(polygon.size());
  std::ranges::transform(polygon, result.begin(), stage.pixel);
  return result;
}

// The part of a polygon from `low` to `high` along a unit normal.
Polygon strip(Polygon polygon, const Point& normal, double low, double high) {
  clip(polygon, {normal, high});
  clip(polygon, {-normal, -low});
  return polygon;
}

// In bands of equal objective, darker where it is better.
void draw_polygon(Svg& svg, const Stage& stage, const Polygon& polygon, const Point& uphill) {
  Range heights;
  for (const Point& corner : polygon) heights.include(corner.dot(uphill));
  for (int band = 0; band < kBands; ++band) {
    const double low = heights.low + heights.size() * band / kBands;
    const Colour colour = blend(kLowGround, kHighGround, band / (kBands - 1.0));
    svg.polygon(pixels(stage, strip(polygon, uphill, low, heights.high)), colour, kNoPen);
  }
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const Point& next = polygon[(k + 1) % polygon.size()];
    const Point middle = between(polygon[k], next, 0.5);
    const bool is_cut = std::max(std::abs(middle[0]), std::abs(middle[1])) > 1.0 - kOnPlane;
    if (!is_cut) svg.line(stage.pixel(polygon[k]), stage.pixel(next), {kBlue, 2.0});
  }
}

void draw_wall(Svg& svg, const Stage& stage, const HalfSpace& wall, const std::string& name) {
  const Polygon square = plane_in_cube({Point::UnitZ()});
  const Polygon line = strip(square, wall.normal, wall.offset, wall.offset);
  if (line.size() < 2) return;
  svg.polygon(pixels(stage, strip(square, wall.normal, wall.offset, wall.offset + kShadow)), kGrey,
              kNoPen, 0.14);
  svg.polyline(pixels(stage, line), {kGrey, 0.8});
  // Near an end, where the polytope is not; rows take turns, so that fewer names collide.
  const Point end = between(line.front(), line.back(), wall.row % 2 == 0 ? 0.1 : 0.9);
  const Point place = (end + 2.5 * kShadow * wall.normal).cwiseMax(-0.95).cwiseMin(0.95);
  const bool ends_here = place[0] > 0.7 || (wall.normal[0] < 0.0 && place[0] > -0.7);
  if (!name.empty())
    svg.text(stage.pixel(place), name, {11, kGrey, ends_here ? Anchor::end : Anchor::start});
}

}  // namespace

Stage draw_plane(Svg& svg, Pixel corner, double side, const Scene& scene, const Problem& problem) {
  const View& view = scene.view;
  const Point low = view.from_cube({-1, -1, 0});
  const Point high = view.from_cube({1, 1, 0});
  const std::string names[] = {shorten(column_name(problem, 0), 2 * kMaxNameLength),
                               shorten(column_name(problem, 1), 2 * kMaxNameLength)};
  const Pixel origin{corner.x + 50, corner.y + 24};
  const double size = side - 64;
  const Chart chart(svg, origin, {size, size}, {{low[0], high[0]}, names[0]},
                    {{low[1], high[1]}, names[1]});
  Stage stage{[chart, view](const Point& x) {
                const Point place = view.from_cube(x);
                return chart.at(place[0], place[1]);
              },
              [](const Point&) { return false; }};

  for (const Facet& facet : scene.facets) draw_polygon(svg, stage, facet.corners, scene.uphill);
  if (scene.walls.size() <= kMaxNamedWalls) {
    for (const HalfSpace& wall : scene.walls) {
      draw_wall(svg, stage, wall,
                wall.row < 0 ? "" : shorten(row_name(problem, wall.row), kMaxNameLength));
    }
  }
  if (!scene.uphill.isZero())
    draw_uphill(svg, {corner.x + side + 200, origin.y + size - 36},
                {scene.uphill[0], -scene.uphill[1]});
  return stage;
}

}  // namespace smm::plot
