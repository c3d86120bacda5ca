#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "core/lp/scenario.hpp"

namespace smm {

/// Tells drift from a jump, by a few of the entries that vary. Two independent scenarios are about
/// 1 apart.
struct DriftGauge {
  /// From the readings to the scenario, which then becomes them.
  double advance(std::span<double> readings, const Scenario& scenario) const {
    // In deviations. A single entry, such as an outage, does not make a jump.
    constexpr double kLargestMove = 3.0;
    double squares = 0.0;
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const double value = scenario.entry(entries[k]);
      const double move = value == readings[k] ? 0.0 : (value - readings[k]) * scales[k];
      squares += std::min(move * move, kLargestMove * kLargestMove);
      readings[k] = value;
    }
    return std::sqrt(squares /
                     (2.0 * static_cast<double>(std::max<std::size_t>(entries.size(), 1))));
  }

  std::vector<int> entries;
  std::vector<float> scales;  ///< The inverse of each one's deviation.
};

}  // namespace smm
