#include "model/mlp.hpp"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>

#include "model/mlp_kernels.hpp"

namespace smm {
namespace {

std::size_t widest_of(std::span<const PackedLayer> layers) {
  return std::max(layers.front().inputs,
                  std::ranges::max_element(layers, {}, &PackedLayer::width)->width);
}

}  // namespace

PackedLayer packed(const Layer& plain) {
  PackedLayer layer;
  layer.inputs = plain.inputs;
  layer.width = float_stride(plain.outputs);
  const std::size_t inputs = layer.inputs;
  const std::size_t width = layer.width;
  layer.storage.resize((inputs + 1) * width + kFloatPadding);
  const auto place = reinterpret_cast<std::uintptr_t>(layer.storage.data()) / sizeof(float);
  layer.skip = kFloatPadding - place % kFloatPadding;
  float* rows = layer.storage.data() + layer.skip;
  for (std::size_t unit = 0; unit < plain.biases.size(); ++unit) {
    rows[unit] = plain.biases[unit];
    for (std::size_t i = 0; i < inputs; ++i)
      rows[(i + 1) * width + unit] = plain.weights[unit * inputs + i];
  }
  return layer;
}

Mlp::Mlp(std::span<const PackedLayer> layers, std::size_t linear_layers, int most_views,
         Arena& arena, InstructionSet set)
    : layers_(layers),
      linear_layers_(linear_layers),
      kernels_(mlp_kernels(set)),
      output_(arena.filled<float>(widest_of(layers) * most_views + 1).data()),
      spare_(arena.filled<float>(widest_of(layers) * most_views + 1).data()),
      listed_(arena.take<int>(widest_of(layers) + 1)) {}

double Mlp::bytes_needed(std::span<const PackedLayer> layers, int most_views) {
  return sizeof(float) * (2.0 * most_views + 1.0) * static_cast<double>(widest_of(layers) + 1);
}

float* Mlp::run(std::span<const float> input, int views) {
  assert(std::ssize(input) >= std::ptrdiff_t{views} * layers_.front().inputs);
  LayerInput in{input.data(), layers_.front().inputs, views, {}};
  for (std::size_t k = 0; k < layers_.size(); ++k) {
    const PackedLayer& layer = layers_[k];
    // After a ReLU, about half of a single view's inputs are zero.
    int count = 0;
    for (int i = 0; i < layer.inputs; ++i) {
      listed_[count] = i;
      count += views > 1 || in.values[i] != 0.0F ? 1 : 0;
    }
    in.listed = listed_.first(count);
    kernels_.apply_layer(layer, in, k >= linear_layers_ && k + 1 < layers_.size(), spare_);
    std::swap(output_, spare_);
    in.values = output_;
    in.stride = layer.width;
  }
  return output_;
}

}  // namespace smm
