#include "model/network.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "core/support/random.hpp"
#include "model/forward.hpp"

namespace smm {

bool is_well_formed(const Network& network) {
  int width = input_size(network.field);
  for (const Layer& layer : network.layers) {
    if (layer.inputs != width || std::ssize(layer.biases) != layer.outputs ||
        layer.weights.size() != layer.biases.size() * layer.inputs)
      return false;
    width = layer.outputs;
  }
  return !network.layers.empty() && width == output_size(network.field);
}

bool has_finite_weights(const Network& network) {
  const auto is_finite = [](float weight) { return std::isfinite(weight); };
  return std::ranges::all_of(network.layers, [&](const Layer& layer) {
    return std::ranges::all_of(layer.weights, is_finite) &&
           std::ranges::all_of(layer.biases, is_finite);
  });
}

Network untrained_network(const Field& field, std::span<const int> hidden, std::uint64_t seed) {
  Random random(seed);
  Network network;
  network.field = field;
  int inputs = input_size(field);
  for (std::size_t k = 0; k <= hidden.size(); ++k) {
    Layer& layer = network.layers.emplace_back();
    layer.inputs = inputs;
    layer.outputs = k < hidden.size() ? hidden[k] : output_size(field);
    layer.weights.resize(static_cast<std::size_t>(layer.inputs) * layer.outputs);
    layer.biases.resize(layer.outputs);
    const double range = 1.0 / std::sqrt(inputs);
    for (float& weight : layer.weights) weight = static_cast<float>(random.uniform(-range, range));
    for (float& bias : layer.biases) bias = static_cast<float>(random.uniform(-range, range));
    inputs = layer.outputs;
  }
  return network;
}

std::vector<int> hidden_sizes(const Network& network) {
  std::vector<int> sizes;
  for (std::size_t k = 1; k < network.layers.size(); ++k) sizes.push_back(network.layers[k].inputs);
  return sizes;
}

std::size_t weight_count(const Network& network) {
  std::size_t count = 0;
  for (const Layer& layer : network.layers) count += layer.weights.size() + layer.biases.size();
  return count;
}

Model make_model(Network network) {
  Model model;
  model.network_ = std::make_shared<const PackedNetwork>(std::move(network));
  return model;
}

const PackedNetwork& packed_network_of(const Model& model) {
  if (model.network_) return *model.network_;
  static const PackedNetwork shipped(shipped_network());
  return shipped;
}

const Network& network_of(const Model& model) { return packed_network_of(model).network; }

}  // namespace smm
