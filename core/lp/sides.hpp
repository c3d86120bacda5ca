#pragma once

#include <cmath>

#include "core/lp/allowance.hpp"
#include "core/lp/validation.hpp"

namespace smm {

/// The two sides of a row or column. Those that do not exist are infinite.
struct Sides {
  SMM_HOST_DEVICE static Sides of_row(double lower, double upper) {
    const auto settled = [](double side) { return exists(side) ? side : side * kInfinity; };
    return {settled(lower), settled(upper)};
  }
  /// Bounds that cross only by rounding change places.
  static Sides of_column(double lower, double upper) {
    const Sides given = of_row(lower, upper);
    return lower <= upper || bounds_cross(lower, upper) ? given : Sides{given.upper, given.lower};
  }
  SMM_HOST_DEVICE static bool exists(double side) { return std::abs(side) < kHuge; }

  /// Whether no value meets both bounds, even with their rounding.
  static bool bounds_cross(double lower, double upper) {
    constexpr proof::Allowance kAllowed{proof::kFeasibility, proof::kCrossing, proof::kResidue};
    return lower >= kHuge || upper <= -kHuge || lower - upper > kAllowed.at(0.0, lower, 1.0);
  }

  double lower;
  double upper;
};

}  // namespace smm
