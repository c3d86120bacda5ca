#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/lp/entries.hpp"
#include "model/network.hpp"

namespace smm {

/// Predicts the optimal basis of one family of problems from the entries that vary in it;
/// docs/learning.md has the method. Its first layer reduces the inputs, and has no ReLU after it.
/// The last one gives either a score for each wall, or one for each of a list of bases.
///
/// Invariant: all indices are within the shape, `walls` rises, and the sizes are as stated.
struct FamilyModel {
  EntryLayout shape{};
  std::vector<std::int8_t> sides;  ///< Of one optimal basis: the columns, then the rows.
  std::vector<int> walls;          ///< Those whose side varies.
  std::vector<int> entries;        ///< The inputs,
  std::vector<float> means;        ///< and what standardises each.
  std::vector<float> scales;
  std::vector<Layer> layers;

  /// For each output, the sides of `walls`. Empty where the outputs score the walls.
  std::vector<std::int8_t> bases;
  /// Only then: how much of each input is added to the score u of its own wall; and for each wall,
  /// a and b in the logits -u - a of its lower and u - b of its upper side, against 0 for neither.
  std::vector<float> own_gains;
  std::vector<float> thresholds;

  /// Data that have moved less than this since the last solve are better served by its basis. Two
  /// independent scenarios are about 1 apart.
  float least_drift = 0.0F;
};

/// For each input, the place of its wall in `walls`; or their number, if it is not among them.
std::vector<int> own_walls(const FamilyModel& family);

/// A model that scores the walls, but takes a row for active, or a column for inactive, only at a
/// logit that is so much clearer. A wall that is missing costs a step, and a wrong one several.
FamilyModel with_caution(FamilyModel family, float margin);

/// That in the network's parts, if any. Throws Error, with the cause alone, if it is damaged.
std::optional<FamilyModel> family_of(const Network& network);
/// Replaces it.
void set_family(Network& network, const FamilyModel& family);

}  // namespace smm
