#include "model/family_forward.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "model/mlp_kernels.hpp"

namespace smm {
namespace {

constexpr float kLowest = std::numeric_limits<float>::lowest();
// Cycles: of each weight, each input, and each wall that is ranked.
constexpr double kWeightWork = 0.12;
constexpr double kInputWork = 5.0;
constexpr double kRankedWallWork = 12.0;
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
  PackedLayer& last = layers.back();
  float* const biases = last.storage.data() + last.skip;
  std::fill(biases + model.layers.back().outputs, biases + last.width, kLowest);
}

FamilyForward::FamilyForward(const PackedFamily& family, Arena& arena, InstructionSet set)
    : family_(family),
      kernels_(mlp_kernels(set)),
      // The model's first layer has no ReLU, unless the second has been folded into it.
      mlp_(family.layers, family.layers.size() + 1 - family.model.layers.size(), 1, arena, set) {
  const FamilyModel& model = family.model;
  double weights = 0.0;
  for (const PackedLayer& layer : family.layers) weights += 1.0 * layer.inputs * layer.width;
  logits_ = arena.take<float>(model.bases.empty() ? model.walls.size() : 0);
  sides_ = arena.take<std::int8_t>(logits_.size());
  work_ = kWeightWork * weights + kInputWork * static_cast<double>(model.entries.size()) +
          kRankedWallWork * static_cast<double>(logits_.size());
}

std::span<const std::int8_t> FamilyForward::run(std::span<const float> inputs) {
  float* const scores = mlp_.run(inputs, 1);
  const FamilyModel& model = family_.model;
  if (model.bases.empty()) {
    rank_walls(inputs, scores);
    return sides_;
  }
  const std::size_t best = std::min(kernels_.largest(scores, family_.layers.back().width),
                                    model.layers.back().outputs - 1);
  return std::span(model.bases).subspan(best * model.walls.size(), model.walls.size());
}

// A basis has a fixed number of inactive walls: those that are least likely to be active.
void FamilyForward::rank_walls(std::span<const float> inputs, float* scores) {
  const FamilyModel& model = family_.model;
  for (std::size_t i = 0; i < inputs.size(); ++i)
    scores[family_.own_walls[i]] += model.own_gains[i] * inputs[i];
  for (std::size_t w = 0; w < sides_.size(); ++w) {
    const float lower = -scores[w] - model.thresholds[2 * w];
    const float upper = scores[w] - model.thresholds[2 * w + 1];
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
