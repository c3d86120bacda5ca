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

/// The candidates that are shown, in the order of their lanes.
struct PricingImage {
  int count;
  int lanes[kPadding];
  float channels[kPadding][kPricingChannels];
};

}  // namespace smm
