// What all kernels share. Highway includes this once per instruction set.
#if defined(SMM_SUPPORT_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SMM_SUPPORT_LANES_INL
#undef SMM_SUPPORT_LANES_INL
#else
#define SMM_SUPPORT_LANES_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <type_traits>

#include "core/support/arena.hpp"
#include "core/support/prefetch.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, kPadding>;
using Vector = hn::Vec<Doubles>;
using Mask = hn::Mask<Doubles>;
inline constexpr Doubles kTag;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(kTag));
/// Whether there are 32 vector registers of kPadding doubles, and so room for larger tiles.
inline constexpr bool kIsWide = kLanes == kPadding;

HWY_INLINE Vector load(const double* from) { return hn::LoadU(kTag, from); }
HWY_INLINE void store(Vector values, double* to) { hn::StoreU(values, kTag, to); }
HWY_INLINE Vector broadcast(double value) { return hn::Set(kTag, value); }
HWY_INLINE Vector zeros() { return hn::Zero(kTag); }
HWY_INLINE double sum_of(Vector values) { return hn::GetLane(hn::SumOfLanes(kTag, values)); }
HWY_INLINE double max_of(Vector values) { return hn::GetLane(hn::MaxOfLanes(kTag, values)); }

/// As with != in C++, NaN is not zero. Highway's own test says so on some processors only.
template <typename AnyVector>
HWY_INLINE auto is_nonzero(AnyVector values) {
  return hn::Not(hn::Eq(values, hn::Zero(hn::DFromV<AnyVector>())));
}

/// The power of two nearest to 1 / sqrt(squares), by halving the exponent; 1 for an empty row.
HWY_INLINE Vector unit_scale(Vector squares) {
  const hn::RebindToUnsigned<Doubles> bits;
  const auto half_exponent =
      hn::ShiftRight<53>(hn::BitCast(bits, hn::Mul(squares, broadcast(4.0))));
  const auto scale = hn::ShiftLeft<52>(hn::Sub(hn::Set(bits, 1023 + 512), half_exponent));
  return hn::IfThenElse(hn::Gt(squares, zeros()), hn::BitCast(kTag, scale), broadcast(1.0));
}

/// The first `count` values, then zeros; it touches nothing beyond them.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> load_first(Tag tag, const double* from, int count) {
#if HWY_TARGET == HWY_SCALAR
  return count > 0 ? hn::LoadU(tag, from) : hn::Zero(tag);  // Its masked load reads in any case.
#elif HWY_MEM_OPS_MIGHT_FAULT
  // By halves, in registers: a detour through memory would stall the load that follows.
  constexpr int kHalf = static_cast<int>(hn::MaxLanes(Tag())) / 2;
  if (count <= 0) return hn::Zero(tag);
  if constexpr (kHalf > 0) {
    const hn::Half<Tag> half;
    if (count <= kHalf) return hn::ZeroExtendVector(tag, load_first(half, from, count));
    if (count < 2 * kHalf)
      return hn::Combine(tag, load_first(half, from + kHalf, count - kHalf), hn::LoadU(half, from));
  }
  return hn::LoadU(tag, from);
#else
  return hn::MaskedLoad(hn::FirstN(tag, count), tag, from);
#endif
}

HWY_INLINE Vector load_first(const double* from, int count) {
  return load_first(kTag, from, count);
}

/// Adds the halves of a vector until it is as narrow as the tag.
template <typename Tag, typename AnyVector>
HWY_INLINE hn::Vec<Tag> folded(Tag tag, AnyVector values) {
  if constexpr (hn::MaxLanes(hn::DFromV<AnyVector>()) == hn::MaxLanes(Tag())) {
    return values;
  } else {
    const hn::Half<hn::DFromV<AnyVector>> half;
    return folded(tag, hn::Add(hn::LowerHalf(half, values), UpperHalf(half, values)));
  }
}

/// Stores the sum of the lanes of each vector.
template <std::size_t Count>
HWY_INLINE void store_sums(const Vector (&sums)[Count], double* to) {
  for (std::size_t k = 0; k < Count; ++k) to[k] = sum_of(sums[k]);
}

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
/// Four share their shuffles.
HWY_INLINE void store_sums(const Vector (&sums)[4], double* to) {
  const hn::FixedTag<double, 4> four;
  const auto pair = [&](Vector a, Vector b) HWY_ATTR {
    return folded(four, hn::Add(hn::InterleaveLower(kTag, a, b), hn::InterleaveUpper(kTag, a, b)));
  };
  const auto low = pair(sums[0], sums[1]);
  const auto high = pair(sums[2], sums[3]);
  hn::StoreU(hn::Add(hn::ConcatLowerLower(four, high, low), hn::ConcatUpperUpper(four, high, low)),
             four, to);
}
#endif

/// A bit for each lane.
template <typename Tag>
HWY_INLINE unsigned bits_of(Tag tag, hn::Mask<Tag> mask) {
  std::uint8_t bits[8] = {};
  hn::StoreMaskBits(tag, mask, bits);
  return bits[0];
}

/// Appends first + lane for each true lane, and returns the new end.
HWY_INLINE int* append_lanes(Mask mask, int first, int* end) {
  for (unsigned left = bits_of(kTag, mask); left != 0; left &= left - 1)
    *end++ = first + std::countr_zero(left);
  return end;
}

/// For each pattern of four bits, the places of those that are set.
inline constexpr auto kPlacesOfBits = [] {
  std::array<std::array<int, 4>, 16> places{};
  for (unsigned bits = 0; bits < places.size(); ++bits) {
    for (unsigned left = bits, k = 0; left != 0; left &= left - 1)
      places[bits][k++] = std::countr_zero(left);
  }
  return places;
}();

/// As append_lanes but without a branch, for a list that has room for all the lanes.
HWY_INLINE int* append_lanes_in_room(Mask mask, int first, int* end) {
  const hn::CappedTag<int, std::min(kLanes, 4)> tag;
  const unsigned bits = bits_of(kTag, mask);
  for (int lane = 0; lane < kLanes; lane += 4) {
    const unsigned four = bits >> lane & 15U;
    hn::StoreU(hn::Add(hn::LoadU(tag, kPlacesOfBits[four].data()), hn::Set(tag, first + lane)), tag,
               end);
    end += std::popcount(four);
  }
  return end;
}

/// The entry of `positions` in a lane where `values` equals `best`.
HWY_INLINE int position_of(double best, Vector values, Vector positions) {
  return static_cast<int>(max_of(hn::IfThenElseZero(hn::Eq(values, broadcast(best)), positions)));
}

/// Calls body(first, width) over [0, count) in groups of Widest, and then of half that and so on,
/// with the width as a constant: independent accumulators hide the latency of each addition.
template <int Widest, typename Body>
HWY_INLINE void in_groups(int count, const Body& body, int first = 0) {
  for (; first + Widest <= count; first += Widest)
    body(first, std::integral_constant<int, Widest>());
  if constexpr (Widest > 1)
    in_groups<(Widest == 4 ? 3 : Widest == 3 ? 2 : Widest / 2)>(count, body, first);
}

/// Calls body(j, read) for each vector up to padded(size). read(array) gives that vector of an
/// array that has no padding, with zeros beyond `size`.
template <typename Body>
HWY_INLINE void over_unpadded(int size, const Body& body) {
  int j = 0;
  for (; j + kLanes <= size; j += kLanes)
    body(j, [j](const double* array) HWY_ATTR { return load(array + j); });
  for (; j < padded(size); j += kLanes) {
    const int left = std::max(size - j, 0);
    body(j, [=](const double* array) HWY_ATTR { return load_first(array + size - left, left); });
  }
}

/// Visits each vector of an array that may be far from the cache. `size` is a multiple of kLanes.
template <typename Visit>
HWY_INLINE void read_through(const double* values, std::size_t size, const Visit& visit) {
  constexpr std::size_t kBlock = std::size_t{2} * kPadding;
  std::size_t j = 0;
  for (; j + kBlock <= size; j += kBlock) {
    prefetch(values + j, kReadAhead, kBlock);
    for (std::size_t k = 0; k < kBlock; k += kLanes) visit(load(values + j + k));
  }
  for (; j < size; j += kLanes) visit(load(values + j));
}

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// Ends a file of kernels. It makes a table of them for each instruction set, and on Highway's last
// pass defines `const Table& getter(InstructionSet)`.
#undef SMM_EXPORT_KERNELS
#define SMM_EXPORT_KERNELS(Table, getter, ...)  \
  namespace smm::HWY_NAMESPACE {                \
  const Table* getter##_table() {               \
    static constexpr Table kTable{__VA_ARGS__}; \
    return &kTable;                             \
  }                                             \
  }                                             \
  SMM_DEFINE_GETTER(Table, getter)

#undef SMM_DEFINE_GETTER
#if HWY_ONCE
#define SMM_DEFINE_GETTER(Table, getter)                                                         \
  namespace smm {                                                                                \
  const Table& getter(InstructionSet set) {                                                      \
    return kernels_for<Table>(set, &HWY_STATIC_DISPATCH(getter##_table),                         \
                              HWY_CHOOSE_AVX2(getter##_table), HWY_CHOOSE_AVX3(getter##_table)); \
  }                                                                                              \
  }
#else
#define SMM_DEFINE_GETTER(Table, getter)
#endif
