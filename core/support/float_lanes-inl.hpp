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

using FloatTag = hn::CappedTag<float, kFloatPadding>;
using Floats = hn::Vec<FloatTag>;
inline constexpr FloatTag kFloatTag;
inline constexpr int kFloatLanes = static_cast<int>(hn::MaxLanes(kFloatTag));

/// For work that gains nothing from more lanes than an array is padded to.
using NarrowTag = hn::CappedTag<float, kPadding>;
inline constexpr NarrowTag kNarrowTag;
inline constexpr int kNarrowLanes = static_cast<int>(hn::MaxLanes(kNarrowTag));

HWY_INLINE Floats all(float value) { return hn::Set(kFloatTag, value); }
HWY_INLINE float total(Floats values) { return hn::GetLane(hn::SumOfLanes(kFloatTag, values)); }

/// Loads and stores of a whole vector, or of the half one that ends a padded array.
template <bool IsHalf>
struct Part {
  template <typename Tag = FloatTag>
  HWY_INLINE Floats load(const float* from) const {
    if constexpr (IsHalf) {
      return ZeroExtendVector(Tag(), hn::LoadU(hn::Half<Tag>(), from));
    } else {
      return hn::LoadU(kFloatTag, from);
    }
  }

  template <typename Tag = FloatTag>
  HWY_INLINE void store(hn::Vec<Tag> values, float* to) const {
    if constexpr (IsHalf) {
      hn::StoreU(LowerHalf(hn::Half<Tag>(), values), hn::Half<Tag>(), to);
    } else {
      hn::StoreU(values, kFloatTag, to);
    }
  }
};
inline constexpr Part<false> kWholePart;
inline constexpr Part<(kFloatLanes > kPadding)> kLastPart;

/// Calls body(j, part) for each vector of a padded array. Lanes beyond it load as zeros.
template <typename Body>
HWY_INLINE void over_floats(int width, const Body& body) {
  int j = 0;
  for (; j + kFloatLanes <= width; j += kFloatLanes) body(j, kWholePart);
  if (kFloatLanes > kPadding && j < width) body(j, kLastPart);
}

/// Stores the totals of four vectors.
HWY_INLINE void store_totals(const Floats* sums, float* to) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  const auto pair = [](Floats a, Floats b) HWY_ATTR {
    return hn::Add(hn::InterleaveLower(kFloatTag, a, b), hn::InterleaveUpper(kFloatTag, a, b));
  };
  const hn::FixedTag<float, 4> four;
  hn::StoreU(folded(four, pair(pair(sums[0], sums[2]), pair(sums[1], sums[3]))), four, to);
#else
  for (int k = 0; k < 4; ++k) to[k] = total(sums[k]);
#endif
}

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
