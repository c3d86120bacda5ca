// Draws a scene's polytope, and tells where its points fall in the picture.
#pragma once

#include <functional>

#include "cli/plot/scene.hpp"
#include "cli/plot/svg.hpp"

namespace smm::plot {

/// With more walls than this, only those that bound the polytope are drawn, and none is named.
inline constexpr std::size_t kMaxNamedWalls = 20;
inline constexpr std::size_t kMaxNameLength = 16;
inline constexpr Colour kLowGround = 0xEAF2FA;
inline constexpr Colour kHighGround = 0x7FB0DE;

/// Both take points of the scene's cube.
struct Stage {
  std::function<Pixel(const Point&)> pixel;
  std::function<bool(const Point&)> is_hidden;
};

/// A dial with the objective's direction; `way` is at most of length 1.
inline void draw_uphill(Svg& svg, Pixel hub, Pixel way) {
  svg.circle(hub, 22, kPaper, {kFaint});
  svg.arrow({hub.x - 17 * way.x, hub.y - 17 * way.y}, {hub.x + 17 * way.x, hub.y + 17 * way.y},
            {kBlue, 2.0});
  svg.text({hub.x, hub.y + 33}, "better", {11, kBlue, Anchor::middle});
}

/// For two variables, in the square at `corner`.
Stage draw_plane(Svg& svg, Pixel corner, double side, const Scene& scene, const Problem& problem);

/// For three, seen from where the walk shows best.
Stage draw_solid(Svg& svg, Pixel corner, double side, const Scene& scene, const Problem& problem,
                 std::span<const Stop> stops);

}  // namespace smm::plot
