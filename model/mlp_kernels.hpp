#pragma once

#include <span>

#include "core/support/instruction_set.hpp"
#include "model/mlp.hpp"

namespace smm {

/// The input of one layer.
struct LayerInput {
  const float* values;
  std::ptrdiff_t stride;  ///< From one view to the next.
  int views;
  std::span<const int> listed;  ///< The others are zero in every view.
};

struct MlpKernels {
  /// With `rectify`, a ReLU follows. It keeps NaN.
  void (*apply_layer)(const PackedLayer& layer, const LayerInput& input, bool rectify, float* out);
  /// The first position of the largest value. NaN is never that.
  int (*largest)(const float* values, int padded_size);
};

const MlpKernels& mlp_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
