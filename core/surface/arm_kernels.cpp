#include "core/surface/arm_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/surface/arm_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

template <bool WithOverlap>
void subtract_in_blocks(const Terms& terms, const double* change, const int* blocks, int count,
                        double* overlap) {
  double* const* rows = terms.rows;
  const double* factors = terms.factors;
  const int row_count = terms.count;
  in_groups<4>(count, [&](int first, auto group) HWY_ATTR {
    int offsets[group];
    Vector changes[group];
    Vector sums[group];
    for (int b = 0; b < group; ++b) {
      offsets[b] = blocks[first + b];
      changes[b] = load(change + offsets[b]);
      sums[b] = zeros();
    }
    for (int t = 0; t < row_count; ++t) {
      const Vector factor = broadcast(factors[t]);
      double* row = rows[t];
      for (int b = 0; b < group; ++b) {
        const Vector old = load(row + offsets[b]);
        if constexpr (WithOverlap) sums[b] = hn::MulAdd(factor, old, sums[b]);
        store(hn::NegMulAdd(factor, changes[b], old), row + offsets[b]);
      }
    }
    if constexpr (WithOverlap) {
      for (int b = 0; b < group; ++b) store(sums[b], overlap + offsets[b]);
    }
  });
}

void subtract_outer(const Terms& terms, const double* change, int begin, int padded_end,
                    double* overlap, int* blocks) {
  int count = 0;
  for (int j = begin; j < padded_end; j += kLanes) {
    blocks[count] = j;
    count += hn::AllFalse(kTag, is_nonzero(load(change + j))) ? 0 : 1;
  }
  if (overlap != nullptr) {
    subtract_in_blocks<true>(terms, change, blocks, count, overlap);
  } else {
    subtract_in_blocks<false>(terms, change, blocks, count, nullptr);
  }
}

void row_products(double* const* rows, int count, const double* vector, int size, double* out) {
  if (count == 0) return;
  if (size == 1) {
    for (int r = 0; r < count; ++r) out[r] = rows[r][0] * vector[0];
    return;
  }
  const int last = (size - 1) / kLanes * kLanes;
  const Vector tail = hn::IfThenElseZero(hn::FirstN(kTag, size - last), load(vector + last));
  in_groups<4>(count, [&](int first, auto group) HWY_ATTR {
    Vector sums[group];
    for (int r = 0; r < group; ++r) sums[r] = hn::Mul(load(rows[first + r] + last), tail);
    for (int j = 0; j < last; j += kLanes) {
      const Vector part = load(vector + j);
      for (int r = 0; r < group; ++r)
        sums[r] = hn::MulAdd(load(rows[first + r] + j), part, sums[r]);
    }
    store_sums(sums, out + first);
  });
}

void drop_noise(double* values, const double* squared_lengths, double threshold, int padded_size) {
  for (int j = 0; j < padded_size; j += kLanes) {
    const Vector value = load(values + j);
    const Vector floor = hn::Mul(broadcast(threshold), load(squared_lengths + j));
    store(hn::IfThenZeroElse(hn::Lt(hn::Mul(value, value), floor), value), values + j);
  }
}

bool update_lengths(double* squared_lengths, double* peaks, const double* change,
                    const double* overlap, double squared_norm, double cancellation,
                    int padded_size) {
  Mask cancelled = hn::FirstN(kTag, 0);
  for (int j = 0; j < padded_size; j += kLanes) {
    const Vector step = load(change + j);
    Vector length =
        hn::MulAdd(hn::Mul(step, step), broadcast(squared_norm), load(squared_lengths + j));
    const Vector peak = hn::Max(length, load(peaks + j));
    if (overlap != nullptr) length = hn::NegMulAdd(hn::Add(step, step), load(overlap + j), length);
    store(length, squared_lengths + j);
    store(peak, peaks + j);
    cancelled = hn::Or(cancelled, hn::Lt(length, hn::Mul(peak, broadcast(cancellation))));
  }
  return !hn::AllFalse(kTag, cancelled);
}

// Keeps, per lane, the largest value seen and where.
struct Largest {
  Vector values;
  Vector positions;

  HWY_INLINE void offer(Vector candidates, Vector where) {
    positions = hn::IfThenElse(hn::Gt(candidates, values), where, positions);
    values = hn::Max(candidates, values);
  }
  HWY_INLINE int position() const { return position_of(max_of(values), values, positions); }
};

int score_arms(const double* slopes, const double* senses, const double* squared_lengths,
               double threshold, int padded_size, double* scores, int* steepest) {
  Largest largest{zeros(), zeros()};
  Vector where = hn::Iota(kTag, 0);
  std::size_t rising = 0;
  for (int j = 0; j < padded_size; j += kLanes) {
    const Vector rise = hn::Mul(load(slopes + j), load(senses + j));
    const Vector signed_score = hn::Div(hn::Mul(rise, hn::Abs(rise)), load(squared_lengths + j));
    const Mask rises = hn::Gt(signed_score, broadcast(threshold));
    const Vector score = hn::IfThenElseZero(rises, signed_score);
    store(score, scores + j);
    rising += hn::CountTrue(kTag, rises);
    largest.offer(score, where);
    where = hn::Add(where, broadcast(kLanes));
  }
  if (rising > 0) *steepest = largest.position();
  return static_cast<int>(rising);
}

int position_of_largest(const double* values, int padded_size) {
  Largest largest{zeros(), zeros()};
  Vector where = hn::Iota(kTag, 0);
  for (int j = 0; j < padded_size; j += kLanes) {
    largest.offer(load(values + j), where);
    where = hn::Add(where, broadcast(kLanes));
  }
  return largest.position();
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(ArmKernels, arm_kernels, subtract_outer, row_products, drop_noise,
                   update_lengths, score_arms, position_of_largest)
