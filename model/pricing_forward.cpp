#include "model/pricing_forward.hpp"

#include <cassert>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/pricing_forward.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

#ifndef SMM_PRICING_KERNELS
#define SMM_PRICING_KERNELS
namespace smm {

struct PricingKernels {
  int (*best_lane)(const Layer& hidden, const Layer& last, const PricingImage& image);
};

}  // namespace smm
#endif

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

using Floats = hn::CappedTag<float, kPadding>;
constexpr Floats kFloats;
constexpr int kFloatLanes = static_cast<int>(hn::MaxLanes(kFloats));

HWY_INLINE hn::Vec<Floats> scores_from(int lane, const Layer& hidden, const Layer& last,
                                       const PricingImage& image) {
  const auto zero = hn::Zero(kFloats);
  hn::Vec<Floats> scores[2] = {hn::Set(kFloats, last.biases[0]), zero};
  in_groups<8>(hidden.outputs, [&](int first, auto group) HWY_ATTR {
    const float* weights = hidden.weights.data() + std::ptrdiff_t{first} * kPricingChannels;
    hn::Vec<Floats> sums[group];
    for (int u = 0; u < group; ++u) sums[u] = hn::Set(kFloats, hidden.biases[first + u]);
    for (int c = 0; c < kPricingChannels; ++c) {
      const auto channel = hn::LoadU(kFloats, &image.channels[c][lane]);
      for (int u = 0; u < group; ++u)
        sums[u] = hn::MulAdd(hn::Set(kFloats, weights[u * kPricingChannels + c]), channel, sums[u]);
    }
    for (int u = 0; u < group; ++u) {
      const auto unit = hn::IfThenZeroElse(hn::Lt(sums[u], zero), sums[u]);  // Keeps NaN.
      scores[u % 2] = hn::MulAdd(hn::Set(kFloats, last.weights[first + u]), unit, scores[u % 2]);
    }
  });
  return hn::Add(scores[0], scores[1]);
}

int best_lane(const Layer& hidden, const Layer& last, const PricingImage& image) {
  constexpr float kLowest = -std::numeric_limits<float>::infinity();
  int best = -1;
  float best_score = kLowest;
  for (int lane = 0; lane < kPadding; lane += kFloatLanes) {
    const auto is_shown =
        hn::Gt(hn::LoadU(kFloats, &image.channels[kPricingShown][lane]), hn::Zero(kFloats));
    auto scores = scores_from(lane, hidden, last, image);
    if (!hn::AllFalse(kFloats, hn::AndNot(hn::IsFinite(scores), is_shown))) return -1;
    scores = hn::IfThenElse(is_shown, scores, hn::Set(kFloats, kLowest));
    const auto top = hn::MaxOfLanes(kFloats, scores);
    if (hn::GetLane(top) <= best_score) continue;
    best_score = hn::GetLane(top);
    best = lane + static_cast<int>(hn::FindFirstTrue(kFloats, hn::Eq(scores, top)));
  }
  return best;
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

// Cycles: of a pass, and of each weight in it.
constexpr double kPassWork = 30.0;
constexpr double kWeightWork = 0.55;

}  // namespace

PricingForward::PricingForward(std::span<const Layer> layers, InstructionSet set)
    : layers_(layers.data()),
      kernels_(SMM_KERNELS_FOR(PricingKernels, set, pricing_table)),
      work_(kPassWork + kWeightWork * static_cast<double>(weight_count(layers))) {
  assert(is_pricing_network(layers));
}

int PricingForward::best_lane(const PricingImage& image) const {
  return kernels_.best_lane(layers_[0], layers_[1], image);
}

}  // namespace smm
#endif
