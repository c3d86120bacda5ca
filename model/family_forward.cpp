#include "model/family_forward.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/family_forward.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

#ifndef SMM_FAMILY_KERNELS
#define SMM_FAMILY_KERNELS
namespace smm {

struct FamilyKernels {
  /// Only the listed inputs count: after a ReLU, the others are zero.
  void (*apply_layer)(const PackedNetwork::Layer& layer, const float* in, const int* listed,
                      int count, float* out);
  /// The first position of the largest value. NaN is never that.
  int (*largest)(const float* values, int padded_size);
};

}  // namespace smm
#endif

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

using Floats = hn::CappedTag<float, 2 * kPadding>;
constexpr Floats kFloats;
constexpr std::ptrdiff_t kFloatLanes = hn::MaxLanes(kFloats);

void apply_layer(const PackedNetwork::Layer& layer, const float* in, const int* listed, int count,
                 float* out) {
  const std::ptrdiff_t width = layer.width;
  in_groups<8>(static_cast<int>(width / kFloatLanes), [&](int first, auto group) HWY_ATTR {
    const float* biases = layer.storage.data() + layer.skip + first * kFloatLanes;
    hn::Vec<Floats> sums[group];
    for (int v = 0; v < group; ++v) sums[v] = hn::LoadU(kFloats, biases + v * kFloatLanes);
    for (int k = 0; k < count; ++k) {
      const auto input = hn::Set(kFloats, in[listed[k]]);
      const float* weights = biases + (listed[k] + 1) * width;
      for (int v = 0; v < group; ++v)
        sums[v] = hn::MulAdd(input, hn::LoadU(kFloats, weights + v * kFloatLanes), sums[v]);
    }
    for (int v = 0; v < group; ++v) hn::StoreU(sums[v], kFloats, out + (first + v) * kFloatLanes);
  });
}

int largest(const float* values, int padded_size) {
  auto best = hn::Set(kFloats, std::numeric_limits<float>::lowest());
  for (std::ptrdiff_t k = 0; k < padded_size; k += kFloatLanes)
    best = hn::Max(hn::LoadU(kFloats, values + k), best);
  best = hn::MaxOfLanes(kFloats, best);
  for (std::ptrdiff_t k = 0; k < padded_size; k += kFloatLanes) {
    const auto is_best = hn::Eq(hn::LoadU(kFloats, values + k), best);
    if (!hn::AllFalse(kFloats, is_best))
      return static_cast<int>(k + hn::FindFirstTrue(kFloats, is_best));
  }
  return 0;
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(FamilyKernels, family_kernels, apply_layer, largest)

#if HWY_ONCE
namespace smm {
namespace {

constexpr float kLowest = std::numeric_limits<float>::lowest();
// Cycles: of each weight, each input, and each wall that is ranked.
constexpr double kWeightWork = 0.12;
constexpr double kInputWork = 5.0;
constexpr double kWallWork = 12.0;
// A bar that is not found within these gives a short or long basis, which is repaired.
constexpr float kLargestBar = 16.0F;
constexpr int kBisections = 12;

// The one layer that does what two do without a ReLU between them.
Layer folded(const Layer& first, const Layer& second) {
  Layer both{first.inputs, second.outputs, {}, second.biases};
  const std::size_t inputs = first.inputs;
  both.weights.resize(inputs * second.outputs);
  for (std::size_t unit = 0; unit < both.biases.size(); ++unit) {
    for (std::size_t k = 0; k < first.biases.size(); ++k) {
      const float weight = second.weights[unit * first.biases.size() + k];
      both.biases[unit] += weight * first.biases[k];
      for (std::size_t i = 0; i < inputs; ++i)
        both.weights[unit * inputs + i] += weight * first.weights[k * inputs + i];
    }
  }
  return both;
}

}  // namespace

PackedFamily::PackedFamily(FamilyModel source)
    : model(std::move(source)),
      own_walls(smm::own_walls(model)),
      inactive_walls(static_cast<int>(
          std::ranges::count_if(model.walls, [&](int wall) { return model.sides[wall] == 0; }))) {
  const Layer& reduction = model.layers[0];
  const Layer& second = model.layers[1];
  const bool is_folded = std::size_t{1} * reduction.inputs * second.outputs <
                         reduction.weights.size() + second.weights.size();
  if (is_folded) layers.push_back(packed(folded(reduction, second)));
  for (const Layer& layer : std::span(model.layers).subspan(is_folded ? 2 : 0))
    layers.push_back(packed(layer));
  PackedNetwork::Layer& last = layers.back();
  float* const biases = last.storage.data() + last.skip;
  std::fill(biases + model.layers.back().outputs, biases + last.width, kLowest);
}

FamilyForward::FamilyForward(const PackedFamily& family, Arena& arena, InstructionSet set)
    : family_(family), kernels_(family_kernels(set)) {
  const FamilyModel& model = family.model;
  std::size_t widest = model.entries.size();
  double weights = 0.0;
  for (const PackedNetwork::Layer& layer : family.layers) {
    widest = std::max<std::size_t>(widest, layer.width);
    weights += 1.0 * layer.inputs * layer.width;
  }
  output_ = arena.filled<float>(widest + 1);
  spare_ = arena.filled<float>(widest + 1);
  listed_ = arena.take<int>(widest + 1);
  logits_ = arena.take<float>(model.bases.empty() ? model.walls.size() : 0);
  sides_ = arena.take<std::int8_t>(logits_.size());
  work_ = kWeightWork * weights + kInputWork * static_cast<double>(model.entries.size()) +
          kWallWork * static_cast<double>(logits_.size());
}

std::span<const std::int8_t> FamilyForward::run(std::span<const float> inputs) {
  const float* in = inputs.data();
  const std::size_t before_relu = family_.layers.size() + 2 - family_.model.layers.size();
  for (std::size_t k = 0; k < family_.layers.size(); ++k) {
    const PackedNetwork::Layer& layer = family_.layers[k];
    int count = 0;
    for (int i = 0; i < layer.inputs; ++i) {
      listed_[count] = i;
      count += k < before_relu || in[i] > 0.0F ? 1 : 0;
    }
    kernels_.apply_layer(layer, in, listed_.data(), count, spare_.data());
    std::swap(output_, spare_);
    in = output_.data();
  }
  const FamilyModel& model = family_.model;
  if (model.bases.empty()) {
    rank_walls(inputs);
    return sides_;
  }
  const std::size_t best =
      std::min(kernels_.largest(in, family_.layers.back().width), model.layers.back().outputs - 1);
  return std::span(model.bases).subspan(best * model.walls.size(), model.walls.size());
}

// A basis has a fixed number of inactive walls: those that are least likely to be active.
void FamilyForward::rank_walls(std::span<const float> inputs) {
  const FamilyModel& model = family_.model;
  for (std::size_t i = 0; i < inputs.size(); ++i)
    output_[family_.own_walls[i]] += model.own_gains[i] * inputs[i];
  for (std::size_t w = 0; w < sides_.size(); ++w) {
    const float lower = -output_[w] - model.thresholds[2 * w];
    const float upper = output_[w] - model.thresholds[2 * w + 1];
    sides_[w] = lower > upper ? -1 : 1;
    logits_[w] = std::max(lower, upper);
  }
  // By bisection: counting has no branches to mispredict, as selecting has.
  float low = -kLargestBar;
  float high = kLargestBar;
  float bar = 0.0F;
  for (int round = 0; round < kBisections; ++round) {
    int count = 0;
    for (const float logit : logits_) count += logit < bar ? 1 : 0;
    if (count == family_.inactive_walls) break;
    (count < family_.inactive_walls ? low : high) = bar;
    bar = 0.5F * (low + high);
  }
  const float* const logits = logits_.data();
  std::int8_t* const sides = sides_.data();
  for (std::size_t w = 0, end = sides_.size(); w < end; ++w)
    sides[w] = logits[w] < bar ? std::int8_t{0} : sides[w];
}

}  // namespace smm
#endif
