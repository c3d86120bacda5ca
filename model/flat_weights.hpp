#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "model/network.hpp"

namespace smm {

/// Layer after layer, the weights and then the biases.
inline std::vector<float> flat_weights(std::span<const Layer> layers) {
  std::vector<float> values;
  for (const Layer& layer : layers) {
    values.insert(values.end(), layer.weights.begin(), layer.weights.end());
    values.insert(values.end(), layer.biases.begin(), layer.biases.end());
  }
  return values;
}

/// The inverse. Returns the values that are left over.
inline std::span<const float> set_flat_weights(std::span<Layer> layers,
                                               std::span<const float> values) {
  for (Layer& layer : layers) {
    for (std::vector<float>* part : {&layer.weights, &layer.biases}) {
      std::copy_n(values.begin(), part->size(), part->begin());
      values = values.subspan(part->size());
    }
  }
  return values;
}

/// Of both networks; the pricing network comes last.
inline std::vector<float> flat_weights(const Network& network) {
  std::vector<float> values = flat_weights(network.layers);
  const std::vector<float> pricing = flat_weights(network.pricing);
  values.insert(values.end(), pricing.begin(), pricing.end());
  return values;
}

inline void set_flat_weights(Network& network, std::span<const float> values) {
  set_flat_weights(network.pricing, set_flat_weights(network.layers, values));
}

}  // namespace smm
