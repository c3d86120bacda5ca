#pragma once

#include <cmath>
#include <string_view>

#include "cli/plot/svg.hpp"

namespace smm::plot {

/// The span of some numbers; empty at first.
struct Range {
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  /// Numbers that are not finite are left out.
  void include(double value);
  double size() const { return high - low; }
  double middle() const { return 0.5 * low + 0.5 * high; }
  /// With this share of its size added at each end. Never empty, and never a single point.
  Range widened(double share) const;
};

struct Axis {
  Range range;
  std::string_view name;
  bool counts = false;  ///< Ticks at whole numbers only.
};

/// A rectangle of the picture with two axes. Their names and ticks lie outside it.
class Chart {
 public:
  /// Draws the frame, the grid and the ticks.
  Chart(Svg& svg, Pixel corner, Pixel size, const Axis& x, const Axis& y);

  Pixel at(double x, double y) const;

 private:
  Pixel corner_;
  Pixel size_;
  Range x_;
  Range y_;
};

}  // namespace smm::plot
