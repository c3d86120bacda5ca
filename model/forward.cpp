#include "model/forward.hpp"

#include <cassert>
#include <utility>

#include "model/family/predictor.hpp"

namespace smm {

PackedNetwork::PackedNetwork(Network source) : network(std::move(source)) {
  assert(is_well_formed(network));
  for (const Layer& plain : network.layers) layers.push_back(packed(plain));
  if (std::optional<FamilyModel> learned = family_of(network.parts))
    family = std::make_shared<const PackedFamily>(std::move(*learned));
}

Forward::Forward(const PackedNetwork& network, Arena& arena, InstructionSet set)
    : network_(network), mlp_(network.layers, 0, view_count(network.network.field), arena, set) {}

double Forward::bytes_needed(const PackedNetwork& network) {
  return Mlp::bytes_needed(network.layers, view_count(network.network.field));
}

Forward::Outputs Forward::run(std::span<const float> image, int views) {
  assert(views <= view_count(field()));
  return {mlp_.run(image, views), network_.layers.back().width,
          network_.network.layers.back().biases.size()};
}

}  // namespace smm
