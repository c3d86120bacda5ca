#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/lp/entries.hpp"
#include "model/family/core_weights.hpp"
#include "model/family/drift_gauge.hpp"
#include "model/network.hpp"

namespace smm {

/// What a model sees of a scenario on the central basis: four numbers for each place, in this
/// order. Laid end to end, they are its *data*.
enum DataPart { kValues, kLowerSides, kUpperSides, kReducedCosts, kDataParts };

/// What has been learned of one family; docs/learning.md has the method. A wall is a column, or the
/// number of columns plus a row.
///
/// Invariant: all indices are within the shape, and the sizes are as stated.
struct FamilyModel {
  int places() const { return static_cast<int>(walls.size()); }

  EntryLayout shape{};
  /// The side of each wall in the central basis. Empty, like all else, if nothing has paid.
  std::vector<std::int8_t> centre;
  std::vector<int> core;

  /// The wall of the core whose state is predicted in each *place*: first basic ones, the rows,
  /// and then nonbasic ones. Both kinds are padded with -1 to a multiple of kFloatPadding. Empty if
  /// each walk begins on the central basis.
  std::vector<int> walls;
  int row_places = 0;
  /// By place: the user's value of one of the model's, and likewise for the objective.
  std::vector<float> units;
  float cost_unit = 1.0F;

  /// The first point of the looks is this, plus the network's outputs, plus each input's own gain
  /// times that input at its own place.
  std::vector<float> first_point;
  /// Indices of the data, or beyond that, of the scenario's entries.
  std::vector<int> inputs;
  std::vector<float> means;
  std::vector<float> scales;
  std::vector<float> own_gains;
  /// None, or at least two. A ReLU follows each but the first and the last.
  std::vector<Layer> layers;
  /// Whether the outputs are the last layer's weights of its largest input.
  bool takes_largest = false;
  CoreWeights looks;

  /// Below this drift, the previous basis is quicker.
  float least_drift = 0.0F;
  DriftGauge gauge;
  /// The mean work of a solve with the model, and from the previous basis. 0 where it is unknown.
  float usual_work = 0.0F;
  float loop_work = 0.0F;
};

using Tensors = std::map<std::string, StoredTensor>;

/// That among the tensors, if any. Throws Error, with the cause alone, if it is damaged.
std::optional<FamilyModel> family_of(const Tensors& tensors);
Tensors tensors_of(const FamilyModel& family);
/// The shipped networks, which steer other solves, and the family.
Network with_shipped(const FamilyModel& family);

}  // namespace smm
