#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/lp/scaling.hpp"
#include "core/lp/tolerances.hpp"

namespace smm {

/// The geometric mean of some walls' distances from the origin, as a power of two. People write a
/// huge side for infinity, and a subtraction leaves a tiny one of zero, so it leaves out the first
/// kind, and keeps the second apart.
class TypicalDistance {
 public:
  void add(double lower, double upper) {
    add_side(std::abs(lower), std::abs(upper));
    add_side(std::abs(upper), std::abs(lower));
  }

  /// Whether some side is more than a residue.
  bool is_telling() const { return counts_[0] + counts_[1] > 0.0; }
  /// Of the largest class that has a side, or else 1.
  double value() const {
    for (std::size_t k = 0; k < logs_.size(); ++k) {
      if (counts_[k] > 0.0) return power_of_two(std::clamp(logs_[k] / counts_[k], -200.0, 200.0));
    }
    return 1.0;
  }

 private:
  void add_side(double side, double other) {
    if (side == 0.0 || std::isinf(side) || side > std::max(kFarDistance, other)) return;
    const int k = side >= kTinySide ? 0 : side >= kResidualSide ? 1 : 2;
    logs_[k] += rough_log2(side);
    counts_[k] += 1.0;
  }

  std::array<double, 3> logs_{};
  std::array<double, 3> counts_{};
};

}  // namespace smm
