// Between a vector for each scenario and an array in lanes. Highway includes this once per
// instruction set.
#if defined(SMM_SUPPORT_TRANSPOSE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SMM_SUPPORT_TRANSPOSE_INL
#undef SMM_SUPPORT_TRANSPOSE_INL
#else
#define SMM_SUPPORT_TRANSPOSE_INL
#endif

#include "core/support/lanes-inl.hpp"
#include "core/support/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {

/// The vectors that it takes to hold one place of all scenarios.
inline constexpr int kParts = kPadding / kLanes;

HWY_INLINE void transpose([[maybe_unused]] Vector (&tile)[kLanes]) {
#if HWY_TARGET != HWY_SCALAR
  HWY_UNROLL(3)
  for (int width = 1; width < kLanes; width *= 2) {
    Vector sorted[kLanes];
    for (int k = 0; k < kLanes / 2; ++k) {
      sorted[k] = hn::ConcatEven(kTag, tile[2 * k + 1], tile[2 * k]);
      sorted[kLanes / 2 + k] = hn::ConcatOdd(kTag, tile[2 * k + 1], tile[2 * k]);
    }
    for (int k = 0; k < kLanes; ++k) tile[k] = sorted[k];
  }
#endif
}

/// Fills padded(size) places. make(lane, read) gives one vector of a scenario; for `read`, see
/// over_unpadded.
template <typename Make>
HWY_INLINE void to_lanes(int size, double* lanes, const Make& make) {
  over_unpadded(size, [&](int j, const auto& read) HWY_ATTR {
    for (int first = 0; first < kPadding; first += kLanes) {
      Vector tile[kLanes];
      HWY_UNROLL(8)
      for (int k = 0; k < kLanes; ++k) tile[k] = make(first + k, read);
      transpose(tile);
      for (int k = 0; k < kLanes; ++k) store(tile[k], lanes + lane_start(j + k) + first);
    }
  });
}

/// Calls take(lane, j, values, read) with each vector of each scenario.
template <typename Take>
HWY_INLINE void from_lanes(int size, const double* lanes, const Take& take) {
  over_unpadded(size, [&](int j, const auto& read) HWY_ATTR {
    for (int first = 0; first < kPadding; first += kLanes) {
      Vector tile[kLanes];
      for (int k = 0; k < kLanes; ++k) tile[k] = load(lanes + lane_start(j + k) + first);
      transpose(tile);
      HWY_UNROLL(8)
      for (int k = 0; k < kLanes; ++k) take(first + k, j, tile[k], read);
    }
  });
}

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
