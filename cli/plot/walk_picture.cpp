#include "cli/plot/walk_picture.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/plot/chart.hpp"
#include "cli/plot/stage.hpp"

namespace smm::plot {
namespace {

constexpr double kWidth = 780;
constexpr double kHeight = 600;
constexpr std::size_t kMaxTitleLength = 60;
// A longer walk gets numbers at its ends only, and the table leaves out its middle.
constexpr std::size_t kMaxNumberedStops = 16;

Colour colour_of_step(const Stop& from, const Stop& to) {
  if (to.steps.fallback > from.steps.fallback) return kPurple;
  return from.feasible ? kRed : kOrange;
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string summary(const Problem& problem, const WalkLog& log, const Result& result) {
  const std::string looks = result.looks > 0 ? counted(result.looks, "look") + " and " : "";
  std::string text =
      fmt::format("{}, {}: {} after {}{}", counted(problem.matrix.columns(), "variable"),
                  counted(problem.matrix.rows(), "row"), to_string(result.status), looks,
                  counted(result.steps.total, "step"));
  if (result.status == Status::optimal) text += fmt::format(", objective {:.8g}", result.objective);
  if (log.stride() > 1) text += fmt::format("; one step in {} is drawn", log.stride());
  return text;
}

Pixel draw_legend(Svg& svg, const Steps& steps) {
  Pixel at{24, kHeight - 20};
  if (steps.feasibility > 0) at = svg.key(at, {kOrange, 2.5}, "to a feasible point");
  if (steps.total > steps.feasibility) at = svg.key(at, {kRed, 2.5}, "the walk");
  if (steps.fallback > 0) at = svg.key(at, {kPurple, 2.5}, "fallback");
  return at;
}

void draw_series(Svg& svg, double top, std::span<const Stop> stops, Axis axis,
                 double (*value_of)(const Stop&)) {
  Range steps;
  for (const Stop& stop : stops) {
    steps.include(static_cast<double>(stop.steps.total));
    axis.range.include(value_of(stop));
  }
  axis.range = axis.range.widened(0.06);
  const Chart chart(svg, {96, top}, {kWidth - 126, 180}, {steps.widened(0.02), "step", true}, axis);
  const auto pixel = [&](const Stop& stop) {
    return chart.at(static_cast<double>(stop.steps.total), value_of(stop));
  };
  for (std::size_t k = 1; k < stops.size(); ++k)
    svg.line(pixel(stops[k - 1]), pixel(stops[k]), {colour_of_step(stops[k - 1], stops[k]), 2.0});
  if (stops.size() > 4 * kMaxNumberedStops) return;
  for (const Stop& stop : stops) svg.circle(pixel(stop), 2.5, kInk);
}

void draw_trail(Svg& svg, std::span<const Pixel> trail) {
  if (!trail.empty()) svg.polyline(trail, {kBlue, 1.5});
  for (const Pixel at : trail) svg.circle(at, 2.5, kBlue);
}

void draw_distances(Svg& svg, double top, std::span<const double> distances) {
  Range range{0.0, 1.0};
  for (const double distance : distances) range.include(distance);
  const Range looks{0.0, static_cast<double>(distances.size() - 1)};
  const Chart chart(svg, {96, top}, {kWidth - 126, 180}, {looks.widened(0.02), "look", true},
                    {range.widened(0.06), "distance left, relative"});
  std::vector<Pixel> trail;
  for (const double distance : distances)
    trail.push_back(chart.at(static_cast<double>(trail.size()), distance));
  draw_trail(svg, trail);
}

void draw_table(Svg& svg, std::span<const Stop> stops) {
  double y = 96;
  const auto draw_row = [&](std::string_view step, std::string_view objective,
                            std::string_view active, Colour colour) {
    svg.text({602, y}, step, {12, colour, Anchor::end});
    svg.text({704, y}, objective, {12, colour, Anchor::end});
    svg.text({756, y}, active, {12, colour, Anchor::end});
    y += 19;
  };
  svg.line({572, y + 10}, {756, y + 10}, {kFaint});
  draw_row("step", "objective", "active", kGrey);
  y += 4;
  constexpr std::size_t kHalf = kMaxNumberedStops / 2;
  for (std::size_t k = 0; k < stops.size(); ++k) {
    const Stop& stop = stops[k];
    if (k < kHalf || k + kHalf >= stops.size()) {
      draw_row(std::to_string(stop.steps.total), fmt::format("{:.6g}", stop.objective + 0.0),
               std::to_string(stop.active), stop.feasible ? kInk : kOrange);
    } else if (k == kHalf) {
      draw_row("…", "", "", kGrey);
    }
  }
}

// Returns whether some step is hidden.
bool draw_steps(Svg& svg, const Stage& stage, const View& view, std::span<const Stop> stops) {
  bool any_hidden = false;
  for (std::size_t k = 1; k < stops.size(); ++k) {
    const Point from = view.to_cube(stops[k - 1].x);
    const Point to = view.to_cube(stops[k].x);
    const bool is_hidden = stage.is_hidden(between(from, to, 0.5));
    svg.line(stage.pixel(from), stage.pixel(to),
             {colour_of_step(stops[k - 1], stops[k]), is_hidden ? 2.0 : 3.0, is_hidden});
    any_hidden = any_hidden || is_hidden;
  }
  return any_hidden;
}

// From the end backwards: of stops that would cover each other, the later one gets its number.
void draw_stops(Svg& svg, const Stage& stage, const View& view, std::span<const Stop> stops,
                bool is_optimal) {
  constexpr double kRadius = 9.0;
  std::vector<Pixel> taken;
  for (std::size_t k = stops.size(); k-- > 0;) {
    const bool is_last = k + 1 == stops.size();
    if (stops.size() > kMaxNumberedStops && k > 0 && !is_last) continue;
    const Pixel at = stage.pixel(view.to_cube(stops[k].x));
    const auto covers = [&](Pixel other) {
      return std::hypot(at.x - other.x, at.y - other.y) < 2 * kRadius;
    };
    if (std::ranges::any_of(taken, covers)) continue;
    taken.push_back(at);
    const bool is_filled = is_last && is_optimal;
    const std::string number = std::to_string(stops[k].steps.total);
    svg.circle(at, std::max(kRadius, 3.6 * static_cast<double>(number.size())),
               is_filled ? kRed : kPaper, {stops[k].feasible ? kRed : kOrange, 1.8});
    svg.text(at, number, {11, is_filled ? kPaper : kInk, Anchor::middle, true});
  }
}

void draw_ray(Svg& svg, const Stage& stage, const View& view, const Stop& last,
              std::span<const double> ray) {
  const Point from = view.to_cube(last.x);
  Point way = Point::Zero();
  double reach = HUGE_VAL;
  for (int j = 0; j < std::ssize(ray); ++j) {
    way[j] = ray[j] / view.reach[j];
    if (way[j] != 0.0) reach = std::min(reach, (std::copysign(1.0, way[j]) - from[j]) / way[j]);
  }
  svg.arrow(stage.pixel(from), stage.pixel(from + reach * way), {kRed, 3.0});
}

}  // namespace

std::string walk_picture(const Problem& problem, const WalkLog& log, const Result& result,
                         std::string_view title, const LookTrail& looks) {
  Svg svg(kWidth, kHeight, shorten(title, kMaxTitleLength), summary(problem, log, result));
  Pixel legend_end = draw_legend(svg, result.steps);
  if (!looks.stops.empty()) legend_end = svg.key(legend_end, {kBlue, 1.5}, "the looks");
  const std::span<const Stop> stops = log.stops();
  std::vector<Stop> framed = looks.stops;
  framed.insert(framed.end(), stops.begin(), stops.end());
  const std::optional<Scene> scene = make_scene(problem, framed);
  if (!scene && !looks.distances.empty()) {
    draw_distances(svg, 96, looks.distances);
    draw_series(svg, 346, stops, {{}, "objective"},
                [](const Stop& stop) { return stop.objective; });
    return svg.finish();
  }
  if (!scene) {
    draw_series(svg, 96, stops, {{}, "objective"}, [](const Stop& stop) { return stop.objective; });
    draw_series(svg, 346, stops, {{}, "active rows and bounds", true},
                [](const Stop& stop) { return 1.0 * stop.active; });
    return svg.finish();
  }

  constexpr Pixel kCorner{34, 66};
  constexpr double kSide = 500;
  const Stage stage = problem.matrix.columns() == 2
                          ? draw_plane(svg, kCorner, kSide, *scene, problem)
                          : draw_solid(svg, kCorner, kSide, *scene, problem, stops);
  std::vector<Pixel> trail;
  for (const Stop& look : looks.stops) trail.push_back(stage.pixel(scene->view.to_cube(look.x)));
  draw_trail(svg, trail);
  if (draw_steps(svg, stage, scene->view, stops))
    svg.key(legend_end, {kRed, 2.0, true}, "inside or behind");
  if (!result.ray.empty()) draw_ray(svg, stage, scene->view, stops.back(), result.ray);
  draw_stops(svg, stage, scene->view, stops, result.status == Status::optimal);
  draw_table(svg, stops);
  return svg.finish();
}

}  // namespace smm::plot
