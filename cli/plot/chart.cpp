#include "cli/plot/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

namespace smm::plot {
namespace {

// A range that is narrower than this share of its ends shows only rounding.
constexpr double kNarrowest = 1e-7;
constexpr int kMaxTicks = 12;

struct Tick {
  double value;
  std::string text;
};

// At multiples of 1, 2 or 5 times a power of ten.
std::vector<Tick> ticks_of(const Axis& axis, double wanted) {
  const double rough = axis.range.size() / wanted;
  const double decade = std::pow(10.0, std::floor(std::log10(rough)));
  const double lead = rough / decade;
  double step = decade * (lead > 7.0 ? 10.0 : lead > 3.0 ? 5.0 : lead > 1.4 ? 2.0 : 1.0);
  if (axis.counts) step = std::max(step, 1.0);
  std::vector<Tick> ticks;
  const double first = std::ceil(axis.range.low / step);
  for (int k = 0; k < kMaxTicks && (first + k) * step <= axis.range.high; ++k) {
    const double value = (first + k) * step + 0.0;
    ticks.push_back({value, fmt::format("{:.9g}", value)});
  }
  return ticks;
}

}  // namespace

void Range::include(double value) {
  if (!std::isfinite(value)) return;
  low = std::min(low, value);
  high = std::max(high, value);
}

Range Range::widened(double share) const {
  if (low > high) return {0.0, 1.0};
  if (size() > kNarrowest * std::abs(middle()))
    return {low - share * size(), high + share * size()};
  const double reach = std::max(0.1 * std::abs(middle()), 1.0);
  return {low - reach, high + reach};
}

Chart::Chart(Svg& svg, Pixel corner, Pixel size, const Axis& x, const Axis& y)
    : corner_(corner), size_(size), x_(x.range), y_(y.range) {
  const double bottom = corner.y + size.y;
  for (const Tick& tick : ticks_of(x, std::clamp(size.x / 90, 3.0, 7.0))) {
    const double place = at(tick.value, y_.low).x;
    svg.line({place, corner.y}, {place, bottom}, {kFaint});
    svg.text({place, bottom + 13}, tick.text, {11, kGrey, Anchor::middle});
  }
  for (const Tick& tick : ticks_of(y, std::clamp(size.y / 55, 3.0, 7.0))) {
    const double place = at(x_.low, tick.value).y;
    svg.line({corner.x, place}, {corner.x + size.x, place}, {kFaint});
    svg.text({corner.x - 7, place}, tick.text, {11, kGrey, Anchor::end});
  }
  svg.rectangle(corner, size, kNoColour, {kGrey, 0.8});
  svg.text({corner.x + size.x / 2, bottom + 31}, x.name, {.anchor = Anchor::middle});
  svg.text({corner.x, corner.y - 12}, y.name);
}

Pixel Chart::at(double x, double y) const {
  return {corner_.x + (x - x_.low) / x_.size() * size_.x,
          corner_.y + (y_.high - y) / y_.size() * size_.y};
}

}  // namespace smm::plot
