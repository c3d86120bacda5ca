#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "core/lp/entries.hpp"
#include "core/lp/scenario.hpp"

namespace smm {

/// Room for those vectors of a scenario that stand nowhere whole, in the order of kVectors.
using ScenarioRoom = std::array<std::vector<double>, kVectorCount>;

inline constexpr std::array<std::span<const double> Scenario::*, kVectorCount> kScenarioVectors{
    &Scenario::cost, &Scenario::row_lower, &Scenario::row_upper, &Scenario::lower,
    &Scenario::upper};

/// The scenarios of one call, all valid.
struct ScenarioSource {
  /// One that is like those from `first` on: the base case, or else the mean of some of them.
  Scenario typical(std::size_t first, ScenarioRoom& room) const;

  std::size_t count = 0;
  /// Safe on any thread.
  std::function<Scenario(std::size_t, ScenarioRoom&)> read;
  /// Where each scenario changes entries of its own.
  std::optional<Scenario> base_case = {};
};

}  // namespace smm
