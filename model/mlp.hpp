#pragma once

#include <span>
#include <vector>

#include "core/support/arena.hpp"
#include "core/support/instruction_set.hpp"
#include "model/network.hpp"

namespace smm {

/// A layer with its weights laid out for the forward pass, and zeros as padding.
struct PackedLayer {
  int inputs = 0;
  int width = 0;  ///< The outputs, padded to whole vectors.
  /// The biases and then, input by input, the weights: rows of `width`, aligned by `skip` floats.
  std::vector<float> storage;
  std::size_t skip = 0;
};

PackedLayer packed(const Layer& plain);

struct MlpKernels;

/// The forward pass of every dense network, in float32, with its own work space.
/// Invariant: both buffers have room for the widest layer of every view, and one number more.
class Mlp {
 public:
  /// A ReLU follows each layer, but for the first `linear_layers` and the last.
  Mlp(std::span<const PackedLayer> layers, std::size_t linear_layers, int most_views, Arena& arena,
      InstructionSet set);

  static double bytes_needed(std::span<const PackedLayer> layers, int most_views);

  /// Maps each view of the input on its own. Their outputs lie the last layer's width apart, and
  /// are valid until the next call.
  float* run(std::span<const float> input, int views);

 private:
  std::span<const PackedLayer> layers_;
  std::size_t linear_layers_;
  const MlpKernels& kernels_;
  float* output_;
  float* spare_;
  std::span<int> listed_;  // Inputs of a layer.
};

}  // namespace smm
