#pragma once

#include "core/image/pricing_channels.hpp"
#include "core/support/instruction_set.hpp"
#include "model/forward.hpp"

namespace smm {

struct PricingKernels;

/// The forward pass of a pricing network, in float32. It stays in registers, so it needs no work
/// space.
/// Invariant: the network has a pricing part, and outlives this.
class PricingForward {
 public:
  explicit PricingForward(const PackedNetwork& network,
                          InstructionSet set = widest_instruction_set());

  /// The lane of the shown candidate with the best score, or -1 if the score of one is not finite.
  int best_lane(const PricingImage& image) const;
  /// For each candidate, roughly in processor cycles.
  double work() const;

 private:
  const PackedNetwork& network_;
  const PricingKernels& kernels_;
};

}  // namespace smm
