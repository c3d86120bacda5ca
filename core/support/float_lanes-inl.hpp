// Vectors of float32 for the kernels of the apex start. Highway includes this once per target.
#if defined(SMM_SUPPORT_FLOAT_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SMM_SUPPORT_FLOAT_LANES_INL
#undef SMM_SUPPORT_FLOAT_LANES_INL
#else
#define SMM_SUPPORT_FLOAT_LANES_INL
#endif

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {

using FloatTag = hn::CappedTag<float, kPadding>;
using Floats = hn::Vec<FloatTag>;
inline constexpr FloatTag kFloatTag;
inline constexpr int kFloatLanes = static_cast<int>(hn::MaxLanes(kFloatTag));

HWY_INLINE Floats load(const float* from) { return hn::LoadU(kFloatTag, from); }
HWY_INLINE void store(Floats values, float* to) { hn::StoreU(values, kFloatTag, to); }
HWY_INLINE Floats all(float value) { return hn::Set(kFloatTag, value); }
HWY_INLINE float total(Floats values) { return hn::GetLane(hn::SumOfLanes(kFloatTag, values)); }

/// Stores the totals of four vectors.
HWY_INLINE void store_totals(const Floats* sums, float* to) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  const auto pair = [](Floats a, Floats b) HWY_ATTR {
    return hn::Add(hn::InterleaveLower(kFloatTag, a, b), hn::InterleaveUpper(kFloatTag, a, b));
  };
  const Floats four = pair(pair(sums[0], sums[2]), pair(sums[1], sums[3]));
  const hn::Half<FloatTag> half;
  hn::StoreU(hn::Add(hn::LowerHalf(half, four), hn::UpperHalf(half, four)), half, to);
#else
  for (int k = 0; k < 4; ++k) to[k] = total(sums[k]);
#endif
}

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
