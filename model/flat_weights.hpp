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

/// The inverse.
inline void set_flat_weights(std::span<Layer> layers, std::span<const float> values) {
  for (Layer& layer : layers) {
    for (std::vector<float>* part : {&layer.weights, &layer.biases}) {
      std::copy_n(values.begin(), part->size(), part->begin());
      values = values.subspan(part->size());
    }
  }
}

}  // namespace smm
