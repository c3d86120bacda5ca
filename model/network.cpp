#include "model/network.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "core/support/random.hpp"
#include "model/forward.hpp"

namespace smm {

namespace {

bool leads(std::span<const Layer> layers, int inputs, int outputs) {
  int width = inputs;
  for (const Layer& layer : layers) {
    if (layer.inputs != width || std::ssize(layer.biases) != layer.outputs ||
        layer.weights.size() != layer.biases.size() * layer.inputs)
      return false;
    width = layer.outputs;
  }
  return !layers.empty() && width == outputs;
}

bool are_finite(std::span<const float> values) {
  return std::ranges::all_of(values, [](float value) { return std::isfinite(value); });
}

}  // namespace

std::vector<Layer> untrained_layers(int inputs, std::span<const int> hidden, int outputs,
                                    std::uint64_t seed) {
  Random random(seed);
  std::vector<Layer> layers;
  for (std::size_t k = 0; k <= hidden.size(); ++k) {
    Layer& layer = layers.emplace_back();
    layer.inputs = inputs;
    layer.outputs = k < hidden.size() ? hidden[k] : outputs;
    layer.weights.resize(static_cast<std::size_t>(layer.inputs) * layer.outputs);
    layer.biases.resize(layer.outputs);
    const double range = 1.0 / std::sqrt(inputs);
    for (float& weight : layer.weights) weight = static_cast<float>(random.uniform(-range, range));
    for (float& bias : layer.biases) bias = static_cast<float>(random.uniform(-range, range));
    inputs = layer.outputs;
  }
  return layers;
}

bool is_well_formed(const Network& network) {
  return leads(network.layers, input_size(network.field), output_size(network.field));
}

bool has_finite_weights(const Network& network) {
  const auto is_finite = [](const Layer& layer) {
    return are_finite(layer.weights) && are_finite(layer.biases);
  };
  return std::ranges::all_of(network.layers, is_finite) &&
         std::ranges::all_of(network.parts,
                             [](const auto& part) { return are_finite(part.second.values); });
}

Network untrained_network(const Field& field, std::span<const int> hidden, std::uint64_t seed) {
  return {field, untrained_layers(input_size(field), hidden, output_size(field), seed), {}};
}

std::vector<int> hidden_sizes(const Network& network) {
  std::vector<int> sizes;
  for (std::size_t k = 1; k < network.layers.size(); ++k) sizes.push_back(network.layers[k].inputs);
  return sizes;
}

std::size_t weight_count(std::span<const Layer> layers) {
  std::size_t count = 0;
  for (const Layer& layer : layers) count += layer.weights.size() + layer.biases.size();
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
