#pragma once

#include <span>

#include "core/image/pricing_channels.hpp"
#include "core/support/instruction_set.hpp"
#include "model/network.hpp"

namespace smm {

struct PricingKernels;

/// The forward pass of a pricing network, in float32, on all candidates at once. It stays in
/// registers, so it needs no work space.
/// Invariant: the layers are a well-formed pricing network, and outlive this.
class PricingForward {
 public:
  explicit PricingForward(std::span<const Layer> layers,
                          InstructionSet set = widest_instruction_set());

  /// The lane of the shown candidate with the best score, or -1 if the score of one is not finite.
  int best_lane(const PricingImage& image) const;
  /// Of one pass, roughly in processor cycles.
  double work() const { return work_; }

 private:
  const Layer* layers_;
  const PricingKernels& kernels_;
  double work_;
};

}  // namespace smm
