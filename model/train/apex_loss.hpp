#pragma once

#include <array>
#include <span>
#include <vector>

#include "datasets/apex_samples.hpp"
#include "model/apex_weights.hpp"

namespace smm {

/// How many looks each stage takes.
using LookCounts = std::array<int, kApexStages>;

/// What the looks make of one sample.
struct ApexVerdict {
  double loss = 0.0;
  /// After the last round, for each wall of the sample's focused image.
  std::vector<float> logits;
  /// Of the loss: by the looks' weights and then the heads'. Empty unless it was asked for.
  std::vector<float> gradient;
};

/// The forward pass of Looks once more, in LibTorch, with whole rounds in each stage. The loss is a
/// cross-entropy on the optimal walls plus the distance to the optimum. These looks do not slow
/// down where they diverge, so that training learns to avoid it.
std::vector<ApexVerdict> judge_looks(const ApexWeights& weights, std::span<const ApexSample> batch,
                                     const LookCounts& counts, bool with_gradient);

}  // namespace smm
