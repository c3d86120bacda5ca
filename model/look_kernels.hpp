#pragma once

#include "core/support/instruction_set.hpp"
#include "model/apex_weights.hpp"

namespace smm {

/// The state of the looks, by wall. A multiplier is positive on an upper side.
struct LookArrays {
  int walls;  ///< A multiple of kPadding.
  const float* lower;
  const float* upper;
  const float* cost;
  float* values;
  float* moves;
  float* mean_values;
  float* multipliers;
  float* multiplier_moves;
  float* mean_multipliers;
  float* log_weights;
};

/// The numbers of a look that are the same for all walls.
struct LookScalars {
  float value_unit;
  float multiplier_unit;
  float shape;
  float step = 0.0F;
  float momentum = 0.0F;
  float gain = 0.0F;
  float forgetting = 0.0F;
  float force_lead = 0.0F;
};

/// The passes of the start network over all walls, compiled for each width of vector.
struct LookKernels {
  /// Moves along `pull`, the projection of the forces; updates the multipliers; and writes the next
  /// forces, and kApexSums sums followed by those of the hidden layer.
  void (*look)(const LookArrays& arrays, const LookWeights& weights, const LookScalars& scalars,
               const float* pull, float* forces, float* sums);
  /// Writes each wall's logit, and the side that is in play as 1 or -1.
  void (*score)(const LookArrays& arrays, const ScoreWeights& weights, const LookScalars& scalars,
                float* scores, float* sides);
};

const LookKernels& look_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
