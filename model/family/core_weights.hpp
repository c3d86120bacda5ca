#pragma once

#include <array>
#include <vector>

namespace smm {

/// What the looks on a core are trained in, or the gradient by that. All but the last have a number
/// for each place.
struct CoreWeights {
  /// The rates of a look: of the columns' move, of the rows', and of the pull to the first point.
  static constexpr int kRates = 3;

  int looks() const { return static_cast<int>(rates.size()) / kRates; }
  bool operator==(const CoreWeights&) const = default;

  std::vector<float> steps;
  /// Added to a row's value or a column's cost, which parts ties.
  std::vector<float> shifts;
  /// The logit of a side is the gain times how far the point lies beyond it, less the threshold.
  std::vector<float> gains;
  std::vector<float> lower_thresholds;
  std::vector<float> upper_thresholds;
  std::vector<float> rates;
};

struct NamedCoreWeights {
  const char* name;
  std::vector<float> CoreWeights::*values;
};

inline constexpr std::array<NamedCoreWeights, 6> kCoreWeights{{
    {"steps", &CoreWeights::steps},
    {"shifts", &CoreWeights::shifts},
    {"gains", &CoreWeights::gains},
    {"lower_thresholds", &CoreWeights::lower_thresholds},
    {"upper_thresholds", &CoreWeights::upper_thresholds},
    {"rates", &CoreWeights::rates},
}};

/// The rates of a reflected Halpern iteration, which needs no training.
inline std::vector<float> halpern_rates(int looks) {
  std::vector<float> rates;
  for (int k = 0; k < looks; ++k) {
    // The last is not reflected, since its point is read.
    const float pull = k + 1 < looks ? 1.0F / static_cast<float>(k + 2) : 0.0F;
    const float move = k + 1 < looks ? 2.0F * (1.0F - pull) : 1.0F;
    rates.insert(rates.end(), {move, move, pull});
  }
  return rates;
}

}  // namespace smm
