#include "model/mlp_kernels.hpp"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "model/mlp_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

using Floats = hn::CappedTag<float, kFloatPadding>;
constexpr Floats kFloats;
constexpr std::ptrdiff_t kFloatLanes = hn::MaxLanes(kFloats);

// So many vectors of units, from `unit` on, of so many views. Their sums stay in registers.
template <int Views, int Vectors>
HWY_INLINE void apply_tile(const PackedLayer& layer, const LayerInput& input, bool rectify,
                           std::ptrdiff_t view, std::ptrdiff_t unit, float* out) {
  const std::ptrdiff_t width = layer.width;
  const float* const biases = layer.storage.data() + layer.skip + unit;
  hn::Vec<Floats> sums[Views][Vectors];
  for (int v = 0; v < Views; ++v) {
    for (int u = 0; u < Vectors; ++u) sums[v][u] = hn::LoadU(kFloats, biases + u * kFloatLanes);
  }
  for (const int i : input.listed) {
    const float* const weights = biases + (i + 1) * width;
    for (int v = 0; v < Views; ++v) {
      const auto value = hn::Set(kFloats, input.values[(view + v) * input.stride + i]);
      for (int u = 0; u < Vectors; ++u)
        sums[v][u] = hn::MulAdd(value, hn::LoadU(kFloats, weights + u * kFloatLanes), sums[v][u]);
    }
  }
  for (int v = 0; v < Views; ++v) {
    for (int u = 0; u < Vectors; ++u) {
      auto sum = sums[v][u];
      if (rectify) sum = hn::IfThenZeroElse(hn::Lt(sum, hn::Zero(kFloats)), sum);
      hn::StoreU(sum, kFloats, out + (view + v) * width + unit + u * kFloatLanes);
    }
  }
}

void apply_layer(const PackedLayer& layer, const LayerInput& input, bool rectify, float* out) {
  constexpr int kSums = 8;
  in_groups<4>(input.views, [&](int view, auto views) HWY_ATTR {
    constexpr int kViews = decltype(views)::value;
    in_groups<kSums / kViews>(static_cast<int>(layer.width / kFloatLanes),
                              [&](int first, auto vectors) HWY_ATTR {
                                apply_tile<kViews, decltype(vectors)::value>(
                                    layer, input, rectify, view, first * kFloatLanes, out);
                              });
  });
}

int largest(const float* values, int padded_size) {
  auto best = hn::Set(kFloats, std::numeric_limits<float>::lowest());
  for (std::ptrdiff_t k = 0; k < padded_size; k += kFloatLanes)
    best = hn::Max(hn::LoadU(kFloats, values + k), best);
  best = hn::MaxOfLanes(kFloats, best);
  for (std::ptrdiff_t k = 0; k < padded_size; k += kFloatLanes) {
    const auto is_best = hn::Eq(hn::LoadU(kFloats, values + k), best);
    if (!hn::AllFalse(kFloats, is_best))
      return static_cast<int>(k + hn::FindFirstTrue(kFloats, is_best));
  }
  return 0;
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(MlpKernels, mlp_kernels, apply_layer, largest)
