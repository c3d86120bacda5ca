#include "core/lp/proof_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/lp/proof_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

int list_nonzeros(const double* values, int size, int* positions) {
  constexpr int kBlock = 4 * kLanes;
  int* end = positions;
  const auto append = [&](Vector part, int first)
                          HWY_ATTR { end = append_lanes(hn::Ne(part, zeros()), first, end); };
  int i = 0;
  for (; i + kBlock <= size; i += kBlock) {
    Mask is_zero = hn::Eq(load(values + i), zeros());
    for (int k = kLanes; k < kBlock; k += kLanes)
      is_zero = hn::And(is_zero, hn::Eq(load(values + i + k), zeros()));
    if (hn::AllTrue(kTag, is_zero)) continue;
    for (int k = 0; k < kBlock; k += kLanes) append(load(values + i + k), i + k);
  }
  for (; i + kLanes <= size; i += kLanes) append(load(values + i), i);
  if (i < size) append(load_first(values + i, size - i), i);
  return static_cast<int>(end - positions);
}

void multiply_transposed(const double* matrix, int columns, std::span<const int> rows,
                         const double* y, double* products, double* terms) {
  const auto width = static_cast<std::size_t>(columns);
  const auto sum_up = [&](int start, auto group, const auto& read) HWY_ATTR {
    Vector sums[group];
    Vector sizes[group];
    for (int b = 0; b < group; ++b) sums[b] = sizes[b] = zeros();
    for (const int i : rows) {
      for (int b = 0; b < group; ++b) {
        const Vector term = hn::Mul(broadcast(y[i]), read(matrix + i * width + start + b * kLanes));
        sums[b] = hn::Add(sums[b], term);
        sizes[b] = hn::Add(sizes[b], hn::Abs(term));
      }
    }
    for (int b = 0; b < group; ++b) {
      store(sums[b], products + start + b * kLanes);
      store(sizes[b], terms + start + b * kLanes);
    }
  };
  in_groups<4>(columns / kLanes, [&](int first, auto group) HWY_ATTR {
    sum_up(first * kLanes, group, [](const double* from) HWY_ATTR { return load(from); });
  });
  if (const int left = columns % kLanes; left > 0) {
    sum_up(columns - left, std::integral_constant<int, 1>(),
           [left](const double* from) HWY_ATTR { return load_first(from, left); });
  }
}

// Magnitudes are ordered as the upper halves of their bits are, and NaN lies above all.
double bound_magnitudes(const double* values, std::size_t size) {
#if HWY_TARGET == HWY_SCALAR
  const hn::RebindToSigned<Doubles> halves;  // One lane cannot be halved, and need not be.
#else
  const hn::Repartition<std::int32_t, Doubles> halves;
#endif
  const auto bits_of = [&](Vector part) HWY_ATTR { return hn::BitCast(halves, hn::Abs(part)); };
  const std::size_t whole = size / kLanes * kLanes;
  auto largest = bits_of(load_first(values + whole, static_cast<int>(size - whole)));
  for (std::size_t j = 0; j < whole; j += kLanes)
    largest = hn::Max(largest, bits_of(load(values + j)));
  const hn::RebindToUnsigned<Doubles> words;
  const auto upper = hn::BitCast(halves, hn::ShiftRight<32>(hn::BitCast(words, largest)));
  const auto half = static_cast<std::uint64_t>(hn::GetLane(hn::MaxOfLanes(halves, upper)));
  return std::bit_cast<double>(half << 32U | UINT32_MAX);
}

}  // namespace

const ProofKernels* proof_table() {
  static constexpr ProofKernels kTable{list_nonzeros, multiply_transposed, bound_magnitudes};
  return &kTable;
}

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smm {

const ProofKernels& proof_kernels(InstructionSet set) {
  return SMM_KERNELS_FOR(ProofKernels, set, proof_table);
}

}  // namespace smm
#endif
