#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "core/lp/scenario.hpp"

namespace smm {

/// Tells drift from a jump, by a few of the entries that vary. Two independent scenarios are about
/// 1 apart.
struct DriftGauge {
  /// From the readings to the scenario, which then becomes them.
  double advance(std::span<double> readings, const Scenario& scenario) const {
    // Both in deviations. A single entry, such as an outage, does not make a jump.
    constexpr double kLargestMove = 3.0;
    constexpr double kIndependentMove = 2.0 * std::numbers::inv_sqrtpi;
    double moves = 0.0;
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const double value = scenario.entry(entries[k]);
      if (value != readings[k])
        moves += std::min(std::abs(value - readings[k]) * scales[k], kLargestMove);
      readings[k] = value;
    }
    return entries.empty() ? 0.0 : moves / (kIndependentMove * static_cast<double>(entries.size()));
  }

  std::vector<int> entries;
  std::vector<float> scales;  ///< The inverse of each one's deviation.
};

}  // namespace smm
