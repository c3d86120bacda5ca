#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/support/arena.hpp"
#include "core/support/instruction_set.hpp"
#include "model/network.hpp"

namespace smm {

struct PackedFamily;

/// A network with its weights laid out for the forward pass. Made once per model.
/// Invariant: `layers` holds the numbers of `network`, with zeros as padding.
struct PackedNetwork {
  struct Layer {
    int inputs = 0;
    int width = 0;  ///< The outputs, padded to whole vectors.
    /// The biases and then, input by input, the weights: rows of `width`, aligned by `skip` floats.
    std::vector<float> storage;
    std::size_t skip = 0;
  };

  explicit PackedNetwork(Network source);

  Network network;
  std::vector<Layer> layers;
  std::shared_ptr<const PackedFamily> family;  ///< Null if it has learned none.
};

PackedNetwork::Layer packed(const Layer& plain);

const PackedNetwork& packed_network_of(const Model& model);

struct ForwardKernels;

/// The forward pass, in float32, with its own work space.
/// Invariant: both buffers have room for the widest layer of every view, so a run never allocates.
class Forward {
 public:
  Forward(const PackedNetwork& network, Arena& arena,
          InstructionSet set = widest_instruction_set());

  static double bytes_needed(const PackedNetwork& network);

  /// Maps the first `views` views of an image.
  void run(std::span<const float> image, int views);

  /// What the last run gave for one view.
  std::span<const float> output(int view) const {
    return {output_ + static_cast<std::ptrdiff_t>(view) * network_.layers.back().width,
            output_size_};
  }

 private:
  const PackedNetwork& network_;
  const ForwardKernels& kernels_;
  std::size_t output_size_;
  float* output_ = nullptr;
  float* spare_ = nullptr;
};

}  // namespace smm
