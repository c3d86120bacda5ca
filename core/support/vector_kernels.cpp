#include "core/support/vector_kernels.hpp"

#include <algorithm>

#include "core/support/prefetch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/support/vector_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

double dot(const double* a, const double* b, int size) {
  Vector even = zeros();
  Vector odd = zeros();
  int j = 0;
  for (; j + 2 * kLanes <= size; j += 2 * kLanes) {
    even = hn::MulAdd(load(a + j), load(b + j), even);
    odd = hn::MulAdd(load(a + j + kLanes), load(b + j + kLanes), odd);
  }
  if (j + kLanes <= size) {
    even = hn::MulAdd(load(a + j), load(b + j), even);
    j += kLanes;
  }
  if (j < size) odd = hn::MulAdd(load_first(a + j, size - j), load_first(b + j, size - j), odd);
  return sum_of(hn::Add(even, odd));
}

void add_scaled(double* y, double factor, const double* x, int size) {
  int j = 0;
  for (; j + kLanes <= size; j += kLanes) {
    store(hn::MulAdd(broadcast(factor), load(x + j), load(y + j)), y + j);
  }
  if (j == size) return;
#if HWY_MEM_OPS_MIGHT_FAULT
  for (; j < size; ++j) y[j] += factor * x[j];
#else
  const Vector tail =
      hn::MulAdd(broadcast(factor), load_first(x + j, size - j), load_first(y + j, size - j));
  hn::BlendedStore(tail, hn::FirstN(kTag, size - j), kTag, y + j);
#endif
}

double add_scaled_within(double* y, double factor, const double* x, const double* lower,
                         const double* upper, int size) {
  Vector sums = zeros();
  int j = 0;
  for (; j + kLanes <= size; j += kLanes) {
    const Vector before = load(y + j);
    const Vector free = hn::MulAdd(broadcast(factor), load(x + j), before);
    const Vector after = hn::Max(hn::Min(free, load(upper + j)), load(lower + j));
    sums = hn::MulAdd(hn::Sub(after, before), hn::Sub(after, before), sums);
    store(after, y + j);
  }
  double squares = sum_of(sums);
  for (; j < size; ++j) {
    const double after = std::max(std::min(y[j] + factor * x[j], upper[j]), lower[j]);
    squares += (after - y[j]) * (after - y[j]);
    y[j] = after;
  }
  return squares;
}

// A row's last vector runs on into the next row, where x is zero. Only the last rows cannot do
// that.
template <bool IsShort>
HWY_INLINE int multiply_in_fours(const double* matrix, int rows, std::size_t width, const double* x,
                                 double* out, std::size_t ahead) {
  const std::size_t whole = IsShort ? 0 : (width - 1) / kLanes * kLanes;
  const Vector x_tail = load_first(x + whole, static_cast<int>(width - whole));
  const int safe_rows = rows - static_cast<int>((whole + kLanes - 1) / width);
  int first = 0;
  for (; first + 4 <= safe_rows; first += 4) {
    const double* row = matrix + first * width;
    if (ahead != 0) prefetch(row, ahead, 4 * width);
    Vector sums[4];
    for (int r = 0; r < 4; ++r) sums[r] = hn::Mul(load(row + r * width + whole), x_tail);
    for (std::size_t j = 0; j < whole; j += kLanes) {
      const Vector part = load(x + j);
      for (int r = 0; r < 4; ++r) sums[r] = hn::MulAdd(load(row + r * width + j), part, sums[r]);
    }
    store_sums(sums, out + first);
  }
  return first;
}

HWY_INLINE int multiply_two_columns(const double* matrix, int rows, const double* x, double* out,
                                    std::size_t ahead) {
  const Vector factors[] = {broadcast(x[0]), broadcast(x[1])};
  int first = 0;
  for (; first + kLanes <= rows; first += kLanes) {
    const double* const row = matrix + std::ptrdiff_t{2} * first;
    if (ahead != 0) prefetch(row, ahead, std::size_t{2} * kLanes);
    Vector left;
    Vector right;
    hn::LoadInterleaved2(kTag, row, left, right);
    store(hn::MulAdd(right, factors[1], hn::Mul(left, factors[0])), out + first);
  }
  return first;
}

HWY_INLINE void multiply_reading_ahead(const double* matrix, int rows, int columns, const double* x,
                                       double* out, std::size_t ahead) {
  const auto width = static_cast<std::size_t>(columns);
  int done = 0;
  if (columns == 2) {
    done = multiply_two_columns(matrix, rows, x, out, ahead);
  } else if (columns > kLanes) {
    done = multiply_in_fours<false>(matrix, rows, width, x, out, ahead);
  } else if (columns > 0) {
    done = multiply_in_fours<true>(matrix, rows, width, x, out, ahead);
  }
  for (int i = done; i < rows; ++i) out[i] = dot(matrix + i * width, x, columns);
}

void multiply(const double* matrix, int rows, int columns, const double* x, double* out) {
  multiply_reading_ahead(matrix, rows, columns, x, out, 0);
}

bool all_within(const double* values, std::size_t size, double limit) {
  const std::size_t whole = size / kLanes * kLanes;
  const Vector tail = load_first(values + whole, static_cast<int>(size - whole));
  Mask within = hn::Le(hn::Abs(tail), broadcast(limit));
  read_through(values, whole, [&](Vector part) HWY_ATTR {
    within = hn::And(within, hn::Le(hn::Abs(part), broadcast(limit)));
  });
  return hn::AllTrue(kTag, within);
}

template <typename IsClear>
HWY_INLINE int* list_unless(const double* values, const double* lower, const double* upper,
                            int size, int first, int* list, const IsClear& is_clear) {
  const auto clear_at = [&](int i) HWY_ATTR {
    return is_clear(load(values + i), load(lower + i), load(upper + i));
  };
  int i = 0;
  for (; i + 2 * kLanes <= size; i += 2 * kLanes) {
    const Mask low = clear_at(i);
    const Mask high = clear_at(i + kLanes);
    if (hn::AllTrue(kTag, hn::And(low, high))) continue;
    list = append_lanes_in_room(hn::Not(low), first + i, list);
    list = append_lanes_in_room(hn::Not(high), first + i + kLanes, list);
  }
  for (; i < size; i += kLanes) {
    const int left = size - i;
    const Mask clear = is_clear(load_first(values + i, std::min(left, kLanes)),
                                load_first(lower + i, std::min(left, kLanes)),
                                load_first(upper + i, std::min(left, kLanes)));
    list = append_lanes(hn::AndNot(clear, hn::FirstN(kTag, left)), first + i, list);
  }
  return list;
}

// An infinite value is clear of no side: the difference is infinite the wrong way, or NaN.
int* list_near(const double* values, const double* lower, const double* upper, int size,
               const Reach& reach, int first, int* list) {
  const Vector distance = broadcast(reach.distance);
  const auto is_inside = [&](Vector value, Vector low, Vector high) HWY_ATTR {
    return hn::And(hn::Ge(hn::Sub(value, low), distance), hn::Ge(hn::Sub(high, value), distance));
  };
  const auto is_free = [](Vector rate, Vector low, Vector high) HWY_ATTR {
    return hn::And(hn::Or(hn::Ge(rate, zeros()), hn::Not(hn::IsFinite(low))),
                   hn::Or(hn::Le(rate, zeros()), hn::Not(hn::IsFinite(high))));
  };
  return reach.is_ray ? list_unless(values, lower, upper, size, first, list, is_free)
                      : list_unless(values, lower, upper, size, first, list, is_inside);
}

int list_nonzeros(const double* values, int padded_size, int* positions) {
  int* end = positions;
  for (int j = 0; j < padded_size; j += kLanes) {
    end = append_lanes(is_nonzero(load(values + j)), j, end);
  }
  return static_cast<int>(end - positions);
}

void combine(const Terms& terms, int begin, int padded_end, double* out) {
  in_groups<8>((padded_end - begin) / kLanes, [&](int first, auto group) HWY_ATTR {
    const int start = begin + first * kLanes;
    Vector sums[group];
    for (int b = 0; b < group; ++b) sums[b] = zeros();
    for (int t = 0; t < terms.count; ++t) {
      const Vector factor = broadcast(terms.factors[t]);
      const double* row = terms.rows[t] + start;
      for (int b = 0; b < group; ++b) sums[b] = hn::MulAdd(factor, load(row + b * kLanes), sums[b]);
    }
    for (int b = 0; b < group; ++b) store(sums[b], out + start + b * kLanes);
  });
}

double one_unit_scale(double squares) { return hn::GetLane(unit_scale(broadcast(squares))); }

double largest_magnitude(const double* values, int padded_size) {
  Vector largest = zeros();
  for (int j = 0; j < padded_size; j += kLanes)
    largest = hn::Max(largest, hn::Abs(load(values + j)));
  return max_of(largest);
}

// Magnitudes are ordered as the upper halves of their bits are, and NaN lies above all.
double bound_magnitudes(const double* values, std::size_t size) {
#if HWY_TARGET == HWY_SCALAR
  const hn::RebindToSigned<Doubles> halves;  // One lane cannot be halved, and need not be.
#else
  const hn::Repartition<std::int32_t, Doubles> halves;
#endif
  const auto halves_of = [&](Vector part) HWY_ATTR { return hn::BitCast(halves, hn::Abs(part)); };
  const std::size_t whole = size / kLanes * kLanes;
  auto largest = halves_of(load_first(values + whole, static_cast<int>(size - whole)));
  read_through(values, whole,
               [&](Vector part) HWY_ATTR { largest = hn::Max(largest, halves_of(part)); });
  const hn::RebindToUnsigned<Doubles> words;
  const auto upper = hn::BitCast(halves, hn::ShiftRight<32>(hn::BitCast(words, largest)));
  const auto half = static_cast<std::uint64_t>(hn::GetLane(hn::MaxOfLanes(halves, upper)));
  return std::bit_cast<double>(half << 32U | UINT32_MAX);
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(VectorKernels, vector_kernels, dot, add_scaled, add_scaled_within, multiply,
                   multiply_reading_ahead, all_within, list_near, list_nonzeros, combine,
                   one_unit_scale, largest_magnitude, bound_magnitudes)
