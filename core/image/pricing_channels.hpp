#pragma once

#include "core/support/arena.hpp"

namespace smm {

/// The numbers per candidate of a pricing image; docs/network.md defines them. Stored datasets and
/// models depend on their order and meaning.
enum PricingChannel {
  kPricingShown,  ///< 1; all channels are 0 for a candidate that is not shown.
  kPricingMerit,
  kPricingWeight,
  kPricingRow,
  kPricingFixed,
  kPricingOvershoot,
  kPricingAge,
  kPricingLength,
  kPricingPrimal,
  kPricingDense,
};
inline constexpr int kPricingChannels = kPricingDense + 1;
inline constexpr const char* kPricingChannelNames[kPricingChannels] = {
    "shown", "merit", "weight", "row", "fixed", "overshoot", "age", "length", "primal", "dense"};

/// Channel after channel, so that the network runs on all candidates at once, one in each lane.
struct alignas(32) PricingImage {
  float channels[kPricingChannels][kPadding];
};

}  // namespace smm
