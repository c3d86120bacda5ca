#pragma once

#include <span>
#include <vector>

#include "datasets/apex_samples.hpp"
#include "model/apex_weights.hpp"

namespace smm {

/// What the looks make of one sample.
struct ApexVerdict {
  double loss = 0.0;
  /// After the last round, for each wall of the sample's image.
  std::vector<float> logits;
  /// Of the loss: by the looks' weights and then the score's. Empty unless it was asked for.
  std::vector<float> gradient;
};

/// The forward pass of Looks once more, in LibTorch, over two or more rounds. The loss is a
/// cross-entropy on the optimal walls plus the distance to the optimum, after each round but the
/// first.
std::vector<ApexVerdict> judge_looks(const ApexWeights& weights, std::span<const ApexSample> batch,
                                     int rounds, bool with_gradient);

}  // namespace smm
