#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "model/network.hpp"

namespace smm {

/// Layer after layer, the weights and then the biases; the pricing network comes last.
inline std::vector<float> flat_weights(const Network& network) {
  std::vector<float> values;
  for (const auto* layers : {&network.layers, &network.pricing}) {
    for (const Layer& layer : *layers) {
      values.insert(values.end(), layer.weights.begin(), layer.weights.end());
      values.insert(values.end(), layer.biases.begin(), layer.biases.end());
    }
  }
  return values;
}

/// The inverse.
inline void set_flat_weights(Network& network, std::span<const float> values) {
  for (auto* layers : {&network.layers, &network.pricing}) {
    for (Layer& layer : *layers) {
      for (std::vector<float>* part : {&layer.weights, &layer.biases}) {
        std::copy_n(values.begin(), part->size(), part->begin());
        values = values.subspan(part->size());
      }
    }
  }
}

}  // namespace smm
