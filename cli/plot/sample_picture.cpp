#include "cli/plot/sample_picture.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "cli/plot/svg.hpp"
#include "core/surface/image/field_points.hpp"
#include "core/surface/image/field_text.hpp"

namespace smm::plot {
namespace {

constexpr double kMapSide = 300;
// A denser field is drawn by every second, third, ... point.
constexpr int kMaxReach = 20;
constexpr std::size_t kMaxLabelEntries = 10;

Colour heat(double value) {
  return blend(0xF7F7F7, value < 0.0 ? kBlue : kOrange, std::abs(value));
}

std::string summary(const Field& field, const Samples& samples) {
  return fmt::format("{}; problem {}, step {}, {} active of {}", field_text(field),
                     samples.problems[0], samples.steps[0], samples.active_rows[0],
                     samples.dimensions[0]);
}

std::string arms_picture(const Field& field, const Samples& samples, std::string_view title) {
  constexpr Pixel kCell{62, 19};
  constexpr Pixel kCorner{150, 96};
  constexpr double kLabelTop = kCorner.y + kCell.y * kArmChannels + 14;
  Svg svg(std::max(560.0, kCorner.x + kCell.x * field.arms + 30), kLabelTop + 50, title,
          summary(field, samples));
  const auto draw_name = [&](double top, std::string_view name, bool bold) {
    svg.text({kCorner.x - 10, top + kCell.y / 2}, name, {12, kInk, Anchor::end, bold});
  };
  for (int channel = 0; channel < kArmChannels; ++channel)
    draw_name(kCorner.y + kCell.y * channel, kArmChannelNames[channel], false);
  draw_name(kLabelTop, "label: its weight", true);
  for (int arm = 0; arm < field.arms; ++arm) {
    const auto channels = std::span(samples.images).subspan(1UL * arm * kArmChannels, kArmChannels);
    const double left = kCorner.x + kCell.x * arm;
    const bool is_shown = channels[0] > 0.0F;
    svg.text({left + kCell.x / 2, kCorner.y - 12},
             is_shown ? fmt::format("arm {}", arm + 1) : "empty",
             {12, is_shown ? kInk : kGrey, Anchor::middle});
    const auto draw_cell = [&](double top, float value, Colour colour) {
      svg.rectangle({left, top}, kCell, colour, {kPaper, 1.5});
      if (!is_shown) return;
      svg.text({left + kCell.x / 2, top + kCell.y / 2}, fmt::format("{:.2f}", value),
               {11, kInk, Anchor::middle});
    };
    for (int channel = 0; channel < kArmChannels; ++channel)
      draw_cell(kCorner.y + kCell.y * channel, channels[channel],
                heat(0.6 * std::clamp(channels[channel], -1.0F, 1.0F)));
    draw_cell(kLabelTop, samples.labels[arm],
              blend(heat(0.0), kRed, 0.6 * std::min(samples.labels[arm], 1.0F)));
  }
  return svg.finish();
}

// The plane of the field that a map shows: the two axes along which the label leads farthest.
struct Slice {
  int across = 0;
  int upwards = -1;  // None where the field is a line.
};

Slice choose_slice(std::span<const float> label) {
  if (label.size() == 2) return {};
  std::vector<int> axes(label.size() - 1);
  std::iota(axes.begin(), axes.end(), 0);
  std::ranges::stable_sort(axes, std::greater(), [&](int axis) { return std::abs(label[axis]); });
  return {std::min(axes[0], axes[1]), std::max(axes[0], axes[1])};
}

// Per point: its steps from the centre along one axis; NaN for a point outside the slice.
std::vector<double> steps_along(const Field& field, const Slice& slice, int wanted) {
  std::vector<double> result(input_size(field) / 2);
  const auto term = [&](int axis, int steps) {
    if (axis == wanted || steps == 0) return 1.0 * steps;
    return axis == slice.across || axis == slice.upwards ? 0.0 : std::nan("");
  };
  tabulate(field, 0.0, term, result);
  return result;
}

void draw_map(Svg& svg, Pixel centre, const Field& field, const Samples& samples, bool is_roof) {
  const std::span<const float> label = std::span(samples.labels).first(field.dimension);
  const Slice slice = choose_slice(label);
  const std::vector<double> xs = steps_along(field, slice, slice.across);
  const std::vector<double> ys = steps_along(field, slice, slice.upwards);
  const int reach = field.density / 2;
  const int stride = (reach + kMaxReach - 1) / kMaxReach;
  const int cells = 2 * (reach / stride) + 1;
  const double cell = kMapSide / cells;
  for (std::size_t p = 0; p < xs.size(); ++p) {
    if (std::fmod(xs[p], stride) != 0.0 || std::fmod(ys[p], stride) != 0.0) continue;
    const Pixel at{centre.x + cell * xs[p] / stride, centre.y - cell * ys[p] / stride};
    const float roof = samples.images[p];
    const float floor = samples.images[xs.size() + p];
    svg.rectangle({at.x - cell / 2, at.y - cell / 2}, {cell, cell}, heat(is_roof ? roof : floor),
                  {kPaper, 1.0});
    if (floor > roof) svg.circle(at, std::min(cell / 6, 3.0), kInk);
  }
  svg.text({centre.x - kMapSide / 2, centre.y - kMapSide / 2 - 12}, is_roof ? "roof" : "floor",
           {.size = 13, .bold = true});
  std::string axes = fmt::format("axis {} across", slice.across + 1);
  if (slice.upwards >= 0) axes += fmt::format(", axis {} upwards", slice.upwards + 1);
  svg.text({centre.x + kMapSide / 2, centre.y - kMapSide / 2 - 12}, axes, {11, kGrey, Anchor::end});

  const double rise = slice.upwards < 0 ? 0.0 : label[slice.upwards];
  svg.circle(centre, 4.0, kRed);
  svg.arrow(centre, {centre.x + kMapSide / 2 * label[slice.across], centre.y - kMapSide / 2 * rise},
            {kRed, 3.0});
}

std::string label_text(std::span<const float> label) {
  std::string text = "label:";
  for (std::size_t k = 0; k + 1 < label.size() && k <= kMaxLabelEntries; ++k)
    text += k < kMaxLabelEntries ? fmt::format(" {:.2f},", label[k]) : " …,";
  return text + fmt::format(" and {:.2f} along the objective", label.back());
}

std::string frame_picture(const Field& field, const Samples& samples, std::string_view title) {
  Svg svg(690, 490, title, summary(field, samples));
  draw_map(svg, {24 + kMapSide / 2, 246}, field, samples, true);
  draw_map(svg, {666 - kMapSide / 2, 246}, field, samples, false);
  svg.key({24, 422}, {kRed, 3.0}, label_text(std::span(samples.labels).first(field.dimension)));
  svg.circle({35, 444}, 3.0, kInk);
  svg.text({53, 444}, "floor above roof: the polytope has no point here", {.colour = kGrey});
  for (int k = 0; k <= 10; ++k) svg.rectangle({24.0 + 10 * k, 460}, {10, 12}, heat(k / 5.0 - 1.0));
  svg.text({142, 466}, "as seen from the centre, from straight down to straight up",
           {.colour = kGrey});
  return svg.finish();
}

}  // namespace

std::string sample_picture(const Field& field, const Samples& samples, std::string_view title) {
  switch (task_of(field).image) {
    case ImageKind::face:
      return arms_picture(field, samples, title);
    case ImageKind::frame:
      return frame_picture(field, samples, title);
  }
  throw std::logic_error("a task without a picture");
}

}  // namespace smm::plot
