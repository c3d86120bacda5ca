#pragma once

#include <cstdint>
#include <vector>

#include "infer/batch/scenario_source.hpp"
#include "infer/learn/effort.hpp"
#include "model/family/family_model.hpp"

namespace smm {

/// What a family's network is trained on: scenarios on its core, each with its optimal basis.
struct Examples {
  std::size_t count() const {
    return untrained.walls.empty() ? 0 : sides.size() / untrained.walls.size();
  }

  /// All of a model that needs no training. It has no layers and takes no looks.
  FamilyModel untrained;
  std::vector<float> data;         ///< The same for all, but at the model's inputs.
  std::vector<float> inputs;       ///< Examples x inputs, as they stand in the data.
  std::vector<std::int8_t> sides;  ///< Examples x places.
  std::size_t given = 0;           ///< The user's scenarios that were not held out.
  /// Of those that were solved.
  std::size_t infeasible = 0;
  std::size_t unbounded = 0;
};

/// From the given scenarios, and samples like them, `most` in all. If the
/// time runs out, there are fewer, or none, or there is not even a core. Throws Error.
Examples make_examples(const Problem& problem, const ScenarioSource& given, std::size_t most,
                       const Effort& effort);

}  // namespace smm
