#include "model/forward.hpp"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>

#include "model/family_forward.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/forward.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

#ifndef SMM_FORWARD_KERNELS
#define SMM_FORWARD_KERNELS
namespace smm {

struct ForwardKernels {
  void (*apply_layer)(const PackedNetwork::Layer& layer, bool rectify, const float* in,
                      int in_stride, int views, float* out);
};

}  // namespace smm
#endif

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

void apply_layer(const PackedNetwork::Layer& layer, bool rectify, const float* in, int in_stride,
                 int views, float* out) {
  const hn::CappedTag<float, kFloatPadding> floats;
  const std::ptrdiff_t width = layer.width;
  const std::ptrdiff_t stride = in_stride;
  const float* biases = layer.storage.data() + layer.skip;
  in_groups<4>(views, [&](int first, auto group) HWY_ATTR {
    for (std::ptrdiff_t unit = 0; unit < width; unit += hn::MaxLanes(floats)) {
      // Two sums per view halve the chain of dependent additions, which is what takes the time.
      hn::Vec<decltype(floats)> sums[2][group];
      for (int v = 0; v < group; ++v) {
        sums[0][v] = hn::LoadU(floats, biases + unit);
        sums[1][v] = hn::Zero(floats);
      }
      const auto add_input = [&](int i, auto& into) HWY_ATTR {
        const auto weights = hn::LoadU(floats, biases + (i + 1) * width + unit);
        for (int v = 0; v < group; ++v) {
          into[v] = hn::MulAdd(hn::Set(floats, in[(first + v) * stride + i]), weights, into[v]);
        }
      };
      int i = 0;
      for (; i + 2 <= layer.inputs; i += 2) {
        add_input(i, sums[0]);
        add_input(i + 1, sums[1]);
      }
      if (i < layer.inputs) add_input(i, sums[0]);
      for (int v = 0; v < group; ++v) {
        auto sum = hn::Add(sums[0][v], sums[1][v]);
        if (rectify) sum = hn::IfThenZeroElse(hn::Lt(sum, hn::Zero(floats)), sum);  // Keeps NaN.
        hn::StoreU(sum, floats, out + (first + v) * width + unit);
      }
    }
  });
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(ForwardKernels, forward_kernels, apply_layer)

#if HWY_ONCE
namespace smm {
namespace {

std::size_t buffer_size(const PackedNetwork& network) {
  const std::size_t widest =
      std::ranges::max_element(network.layers, {}, &PackedNetwork::Layer::width)->width;
  return widest * view_count(network.network.field);
}

}  // namespace

PackedNetwork::Layer packed(const Layer& plain) {
  PackedNetwork::Layer layer;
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

PackedNetwork::PackedNetwork(Network source) : network(std::move(source)) {
  assert(is_well_formed(network));
  for (const smm::Layer& plain : network.layers) layers.push_back(packed(plain));
  if (std::optional<FamilyModel> learned = family_of(network))
    family = std::make_shared<const PackedFamily>(std::move(*learned));
}

Forward::Forward(const PackedNetwork& network, Arena& arena, InstructionSet set)
    : network_(network),
      kernels_(forward_kernels(set)),
      output_size_(network.network.layers.back().outputs) {
  output_ = arena.take<float>(buffer_size(network)).data();
  spare_ = arena.take<float>(buffer_size(network)).data();
}

double Forward::bytes_needed(const PackedNetwork& network) {
  return 2.0 * sizeof(float) * static_cast<double>(buffer_size(network));
}

void Forward::run(std::span<const float> image, int views) {
  assert(views <= view_count(network_.network.field));
  assert(std::ssize(image) >= std::ptrdiff_t{views} * network_.layers.front().inputs);
  const float* in = image.data();
  int stride = network_.layers.front().inputs;
  for (const PackedNetwork::Layer& layer : network_.layers) {
    kernels_.apply_layer(layer, &layer != &network_.layers.back(), in, stride, views, spare_);
    std::swap(output_, spare_);
    in = output_;
    stride = layer.width;
  }
}

}  // namespace smm
#endif
