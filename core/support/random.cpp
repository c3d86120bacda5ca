#include "core/support/random.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/support/random.cpp"
#include <hwy/foreach_target.h>
// These two are included once for each target, so they must come after that.
#include <hwy/contrib/math/math-inl.h>

#include "core/support/instruction_set.hpp"
#include "core/support/lanes-inl.hpp"

#ifndef SMM_RANDOM_KERNELS
#define SMM_RANDOM_KERNELS
namespace smm {

struct RandomKernels {
  /// Box and Muller's transform, in place, of padded arrays of uniform numbers.
  void (*to_normal)(double* first, double* second, int count);
};

}  // namespace smm
#endif

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

void to_normal(double* first, double* second, int count) {
  for (int k = 0; k < count; k += kLanes) {
    const Vector log = hn::Log(kTag, hn::Sub(broadcast(1.0), load(first + k)));
    const Vector radius = hn::Sqrt(hn::Mul(broadcast(-2.0), log));
    const Vector angle = hn::Mul(broadcast(2.0 * std::numbers::pi), load(second + k));
    store(hn::Mul(radius, hn::Cos(kTag, angle)), first + k);
    store(hn::Mul(radius, hn::Sin(kTag, angle)), second + k);
  }
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(RandomKernels, random_kernels, to_normal)

#if HWY_ONCE
namespace smm {

void Random::fill_normal(std::span<double> values) {
  constexpr std::size_t kBlock = 8 * std::size_t{kPadding};
  const RandomKernels& kernels = random_kernels(widest_instruction_set());
  auto out = values.begin();
  if (has_spare_ && out != values.end()) *out++ = normal();
  double first[kBlock] = {};
  double second[kBlock] = {};
  while (values.end() - out > 1) {
    const std::size_t pairs = std::min<std::size_t>((values.end() - out) / 2, kBlock);
    for (std::size_t k = 0; k < pairs; ++k) {
      first[k] = uniform();
      second[k] = uniform();
    }
    kernels.to_normal(first, second, static_cast<int>(pairs));
    for (std::size_t k = 0; k < pairs; ++k) {
      *out++ = first[k];
      *out++ = second[k];
    }
  }
  if (out != values.end()) *out = normal();
}

}  // namespace smm
#endif
