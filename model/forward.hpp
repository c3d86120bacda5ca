#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/support/arena.hpp"
#include "core/support/instruction_set.hpp"
#include "core/surface/direction_network.hpp"
#include "model/mlp.hpp"

namespace smm {

struct PackedFamily;

/// A network with its weights laid out for the forward pass. Made once per model.
/// Invariant: `layers` holds the numbers of `network`, with zeros as padding.
struct PackedNetwork {
  explicit PackedNetwork(Network source);

  Network network;
  std::vector<PackedLayer> layers;
  std::shared_ptr<const PackedFamily> family;  ///< Null if it has learned none.
};

const PackedNetwork& packed_network_of(const Model& model);

/// The direction network of a model.
class Forward final : public DirectionNetwork {
 public:
  Forward(const PackedNetwork& network, Arena& arena,
          InstructionSet set = widest_instruction_set());

  static double bytes_needed(const PackedNetwork& network);

  const Field& field() const override { return network_.network.field; }
  Outputs run(std::span<const float> image, int views) override;

 private:
  const PackedNetwork& network_;
  Mlp mlp_;
};

}  // namespace smm
