#include "model/pricing_forward.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/pricing_forward.cpp"
#include <hwy/foreach_target.h>

#include "core/support/float_lanes-inl.hpp"

#ifndef SMM_PRICING_KERNELS
#define SMM_PRICING_KERNELS
namespace smm {

struct PricingKernels {
  int (*best_lane)(const PackedNetwork& network, const PricingImage& image);
};

}  // namespace smm
#endif

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

// With the hidden units in the lanes: there are seldom more than three candidates.
HWY_INLINE float score_of(const PackedNetwork& network, const float* channels) {
  const PackedNetwork::Layer& hidden = network.pricing_hidden;
  const std::ptrdiff_t width = hidden.width;
  const auto zero = hn::Zero(kNarrowTag);
  const auto load = [](const float* from) HWY_ATTR { return hn::LoadU(kNarrowTag, from); };
  auto score = zero;
  for (int unit = 0; unit < network.network.pricing.front().outputs; unit += kNarrowLanes) {
    const float* const rows = hidden.storage.data() + hidden.skip + unit;
    hn::Vec<NarrowTag> sums[2] = {load(rows), zero};
    for (int c = 0; c < kPricingChannels; ++c) {
      sums[c % 2] =
          hn::MulAdd(hn::Set(kNarrowTag, channels[c]), load(rows + (c + 1) * width), sums[c % 2]);
    }
    const auto sum = hn::Add(sums[0], sums[1]);
    const auto rectified = hn::IfThenZeroElse(hn::Lt(sum, zero), sum);  // Keeps NaN.
    score = hn::MulAdd(rectified, load(network.pricing_output.data() + unit), score);
  }
  return hn::GetLane(hn::SumOfLanes(kNarrowTag, score)) +
         network.network.pricing.back().biases.front();
}

int best_lane(const PackedNetwork& network, const PricingImage& image) {
  int best = 0;
  float best_score = -std::numeric_limits<float>::infinity();
  bool are_finite = true;
  for (int k = 0; k < image.count; ++k) {
    const float score = score_of(network, image.channels[k]);
    are_finite &= std::isfinite(score);
    best += (k - best) * static_cast<int>(score > best_score);
    best_score = std::max(best_score, score);
  }
  return are_finite ? image.lanes[best] : -1;
}

}  // namespace

const PricingKernels* pricing_table() {
  static constexpr PricingKernels kTable{best_lane};
  return &kTable;
}

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smm {
namespace {

// Cycles for a candidate: in any case, and for each hidden unit.
constexpr double kScoreWork = 15.0;
constexpr double kUnitWork = 1.5;

}  // namespace

PricingForward::PricingForward(const PackedNetwork& network, InstructionSet set)
    : network_(network), kernels_(SMM_KERNELS_FOR(PricingKernels, set, pricing_table)) {
  assert(is_pricing_network(network.network.pricing));
}

double PricingForward::work() const {
  return kScoreWork + kUnitWork * network_.network.pricing.front().outputs;
}

int PricingForward::best_lane(const PricingImage& image) const {
  return kernels_.best_lane(network_, image);
}

}  // namespace smm
#endif
