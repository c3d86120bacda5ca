#include "infer/batch/scenario_source.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/sides.hpp"

namespace smm {

// The mean keeps linear relations, such as a balance of supply and demand. A side that some
// scenarios lack has the mean of the others.
Scenario ScenarioSource::typical(std::size_t first, ScenarioRoom& room) const {
  constexpr std::size_t kMostAveraged = 64;
  if (base_case) return *base_case;
  const std::size_t stride = (count - first + kMostAveraged - 1) / kMostAveraged;
  ScenarioRoom own_room;
  ScenarioRoom weights;
  Scenario mean = read(first, own_room);
  for (int k = 0; k < kVectorCount; ++k) {
    std::span<const double>& vector = mean.*kScenarioVectors[k];
    room[k].assign(vector.begin(), vector.end());
    weights[k].assign(vector.size(), 0.0);
    vector = room[k];
  }
  for (std::size_t s = first; s < count; s += stride) {
    const Scenario scenario = read(s, own_room);
    for (int k = 0; k < kVectorCount; ++k) {
      const std::span<const double> vector = scenario.*kScenarioVectors[k];
      for (std::size_t e = 0; e < vector.size(); ++e) {
        if (!Sides::exists(vector[e])) continue;
        double& value = room[k][e];
        value = ++weights[k][e] == 1.0 ? vector[e] : value + (vector[e] - value) / weights[k][e];
      }
    }
  }
  return mean;
}

}  // namespace smm
