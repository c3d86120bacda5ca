#include "core/simplex/small/small_kernels.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/validation.hpp"
#include "core/simplex/tolerances.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simplex/small/small_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

using enum SmallArrays::Strip;
constexpr hn::RebindToSigned<Doubles> kIntegers;
constexpr int kAcross = kPadding / kLanes;
constexpr double kNoRatio = 1e300;

HWY_INLINE double* strip(double* lanes, std::ptrdiff_t number) { return lanes + number * kPadding; }

HWY_INLINE Vector tagged(Vector values, int first) {
  const auto indices = hn::Add(hn::Iota(kIntegers, 0), hn::Set(kIntegers, first));
  const Vector rest = hn::BitCast(kTag, hn::Set(kIntegers, -kSmallWalls));
  return hn::Or(hn::And(values, rest), hn::BitCast(kTag, indices));
}

// The best merit so far in each lane.
class Ranking {
 public:
  HWY_INLINE explicit Ranking(double margin) : margin_(broadcast(margin)) {
    for (Vector& best : best_) best = broadcast(0.5 * kNoMerit);
  }

  HWY_INLINE void add(double* lanes, int first, int v, Vector value, Vector weight) {
    store(value, strip(lanes, kValue));
    store(weight, strip(lanes, kWeight));
    const Vector beyond = hn::Max(hn::Sub(load(strip(lanes, kLower)), value),
                                  hn::Sub(value, load(strip(lanes, kUpper))));
    const Vector merit = tagged(hn::Div(hn::Mul(beyond, beyond), weight), first);
    best_[v] = hn::Max(best_[v], hn::IfThenElseZero(hn::Gt(beyond, margin_), merit));
  }

  HWY_INLINE void write(SmallArrays& arrays) const {
    Vector all = best_[0];
    for (int v = 1; v < kAcross; ++v) all = hn::Max(all, best_[v]);
    arrays.best_merit = hn::GetLane(hn::MaxOfLanes(kTag, all));
  }

 private:
  Vector margin_;
  Vector best_[kAcross];
};

// `Run` entries from each Run-th pointer. In registers: a detour through memory would stall the
// load that follows.
template <int Run = 1, typename Tag>
HWY_INLINE hn::Vec<Tag> collect(Tag tag, const double* const* from, int index) {
#if HWY_TARGET != HWY_SCALAR
  if constexpr (constexpr int kHalf = static_cast<int>(hn::MaxLanes(Tag())) / 2; kHalf >= Run) {
    const hn::Half<Tag> half;
    return hn::Combine(tag, collect<Run>(half, from + kHalf, index),
                       collect<Run>(half, from, index));
  }
#endif
  return hn::LoadU(tag, *from + index);
}

// Writes the normals into the slots' strips, and returns their squared lengths.
HWY_INLINE Vector transpose(const double* const* normals, int n, double* slots) {
  Vector squares = zeros();
  const auto put = [&](int s, Vector entry) HWY_ATTR {
    store(entry, strip(slots, s));
    squares = hn::MulAdd(entry, entry, squares);
  };
  int s = 0;
#if HWY_TARGET != HWY_SCALAR
  for (; s + 2 <= n; s += 2) {
    const Vector even = collect<2>(kTag, normals, s);
    const Vector odd = collect<2>(kTag, normals + 1, s);
    put(s, hn::InterleaveLower(kTag, even, odd));
    put(s + 1, hn::InterleaveUpper(kTag, even, odd));
  }
#endif
  for (; s < n; ++s) put(s, collect(kTag, normals, s));
  return squares;
}

double load_walls(SmallArrays& arrays, int first, int end, const WallSources& sources) {
  const int n = arrays.columns;
  Vector farthest = zeros();
  for (int wall = first; wall < end; wall += kLanes) {
    double* const lanes = arrays.wall(wall);
    double* const slots = strip(lanes, kFirstSlot);
    const double* normals[kLanes];
    std::copy_n(sources.normals + wall, kLanes, normals);
    const Vector squares = transpose(normals, n, slots);
    const Mask is_row = hn::Ge(hn::Iota(kTag, wall), broadcast(n));
    const Vector factor = hn::IfThenElse(is_row, unit_scale(squares), broadcast(1.0));
    store(factor, strip(lanes, kScale));
    store(hn::MulAdd(hn::Mul(squares, factor), factor, broadcast(1.0)), strip(lanes, kWeight));
    for (int s = 0; s < n; ++s) store(hn::Mul(load(strip(slots, s)), factor), strip(slots, s));
    const auto put_side = [&](int side, const double* from, double absent) HWY_ATTR {
      const Vector given = load(from + wall);
      const Vector scaled = hn::Mul(given, factor);
      const Mask exists = hn::Lt(hn::Abs(given), broadcast(kHuge));
      store(hn::IfThenElse(exists, scaled, broadcast(absent)), strip(lanes, side));
      farthest = hn::Max(farthest, hn::IfThenElseZero(hn::And(exists, is_row), hn::Abs(scaled)));
    };
    put_side(kLower, sources.lower, -kInfinity);
    put_side(kUpper, sources.upper, kInfinity);
  }
  return max_of(farthest);
}

// A row's entry in a slot is its coefficients times the entries of the columns' own walls. Returns
// the weights.
HWY_INLINE Vector substitute(const SmallArrays& arrays, double* slots) {
  const int n = arrays.columns;
  Vector normal[kSmallColumns];
  for (int j = 0; j < n; ++j) normal[j] = load(strip(slots, j));
  Vector weight = broadcast(1.0);
  in_groups<4>(n, [&](int first, auto group) HWY_ATTR {
    Vector sums[group];
    for (int s = 0; s < group; ++s) sums[s] = zeros();
    for (int j = 0; j < n; ++j) {
      double* const column = strip(arrays.wall(j), kFirstSlot + first);
      for (int s = 0; s < group; ++s)
        sums[s] = hn::MulAdd(normal[j], broadcast(*strip(column, s)), sums[s]);
    }
    for (int s = 0; s < group; ++s) {
      store(sums[s], strip(slots, first + s));
      weight = hn::MulAdd(sums[s], sums[s], weight);
    }
  });
  return weight;
}

void express(SmallArrays& arrays, int first, const double* x, bool is_plain) {
  const int n = arrays.columns;
  Ranking ranking(arrays.margin);
  // The walls before `first` have been found to hold.
  for (int p = first; p < arrays.panel_count; ++p) {
    double* const panel = arrays.wall(p * kPadding);
    Vector values[kAcross];
    for (Vector& value : values) value = zeros();
    for (int j = 0; j < n; ++j) {
      for (int v = 0; v < kAcross; ++v) {
        values[v] =
            hn::MulAdd(load(strip(panel, kFirstSlot + j) + v * kLanes), broadcast(x[j]), values[v]);
      }
    }
    for (int v = 0; v < kAcross; ++v) {
      double* const lanes = panel + v * kLanes;
      const Vector weight =
          is_plain ? load(strip(lanes, kWeight)) : substitute(arrays, strip(lanes, kFirstSlot));
      ranking.add(lanes, p * kPadding + v * kLanes, v, values[v], weight);
    }
  }
  ranking.write(arrays);
}

// Writes the wall's row, and how far the dual step can go until each reduced cost is spent. The
// tolerance in that ratio breaks ties for the larger pivot. Returns the least, tagged.
HWY_INLINE double list_ratios(const SmallArrays& arrays, const double* entries, double sign,
                              double* row, double* ratios) {
  const int n = arrays.columns;
  Vector least = broadcast(kNoRatio);
  for (int s = 0; s < n; s += kLanes) {
    const double* from[kLanes];
    for (int k = 0; k < kLanes; ++k)
      from[k] = entries + std::ptrdiff_t{std::min(s + k, n - 1)} * kPadding;
    const Vector entry = collect(kTag, from, 0);
    const Vector move = load(arrays.moves + s);
    const Vector rate = hn::IfThenElse(hn::Eq(move, broadcast(kEitherWay)), hn::Abs(entry),
                                       hn::Mul(entry, hn::Mul(move, broadcast(sign))));
    const Vector slack = hn::Add(hn::Max(hn::Mul(load(arrays.reduced_costs + s), move), zeros()),
                                 broadcast(kSmallOvershoot));
    const Vector ratio = hn::IfThenElse(hn::Gt(rate, broadcast(kSmallPivot)),
                                        tagged(hn::Div(slack, rate), s), broadcast(kNoRatio));
    store(entry, row + s);
    store(ratio, ratios + s);
    least = hn::Min(least, ratio);
  }
  return hn::GetLane(hn::MinOfLanes(kTag, least));
}

HWY_INLINE double next_ratio(const double* ratios, int n, double passed) {
  Vector least = broadcast(kNoRatio);
  for (int s = 0; s < n; s += kLanes) {
    const Vector ratio = load(ratios + s);
    least = hn::Min(least, hn::IfThenElse(hn::Gt(ratio, broadcast(passed)), ratio, least));
  }
  return hn::GetLane(hn::MinOfLanes(kTag, least));
}

HWY_INLINE void flip(SmallArrays& arrays, int slot) {
  const Vector length = broadcast(arrays.moves[slot] * arrays.ranges[slot]);
  const std::ptrdiff_t size = arrays.panel_size();
  double* panel = arrays.panels;
  for (int p = arrays.panel_count; p > 0; --p, panel += size) {
    for (double* lanes = panel; lanes < panel + kPadding; lanes += kLanes)
      store(hn::MulAdd(load(strip(lanes, kFirstSlot + slot)), length, load(lanes)), lanes);
  }
  arrays.moves[slot] = -arrays.moves[slot];
  ++arrays.flips;
}

// Every wall gains its entry in `slot` times `new_row`, in place of that entry.
HWY_INLINE void pivot(SmallArrays& arrays, int slot, const double* new_row, double length) {
  const int n = arrays.columns;
  const std::ptrdiff_t size = arrays.panel_size();
  double* const panels = arrays.panels;
  Ranking ranking(arrays.margin);
  constexpr int kPanelsAtOnce = std::max(4 / kAcross, 1);
  in_groups<kPanelsAtOnce>(arrays.panel_count, [&](int first, auto group) HWY_ATTR {
    constexpr int kVectors = group * kAcross;
    const auto lanes = [&](int v) {
      return panels + (first + v / kAcross) * size + v % kAcross * kLanes;
    };
    Vector factors[kVectors];
    Vector weights[kVectors];
    for (int v = 0; v < kVectors; ++v) {
      factors[v] = load(strip(lanes(v), kFirstSlot + slot));
      store(zeros(), strip(lanes(v), kFirstSlot + slot));
      weights[v] = broadcast(1.0);
    }
    for (int s = 0; s < n; ++s) {
      const Vector change = broadcast(new_row[s]);
      for (int v = 0; v < kVectors; ++v) {
        double* const place = strip(lanes(v), kFirstSlot + s);
        const Vector entry = hn::MulAdd(factors[v], change, load(place));
        store(entry, place);
        weights[v] = hn::MulAdd(entry, entry, weights[v]);
      }
    }
    for (int v = 0; v < kVectors; ++v) {
      ranking.add(lanes(v), first * kPadding + v * kLanes, v % kAcross,
                  hn::MulAdd(factors[v], broadcast(length), load(lanes(v))), weights[v]);
    }
  });
  ranking.write(arrays);
}

int step(SmallArrays& arrays, int wall) {
  const int n = arrays.columns;
  double* const own = arrays.wall(wall);
  const double lower = *strip(own, kLower);
  const double upper = *strip(own, kUpper);
  const double below = lower - *own;
  const double above = *own - upper;
  const double sign = std::copysign(1.0, below - above);
  double slope = std::max(below, above);

  alignas(64) double row[kSmallColumns];
  alignas(64) double ratios[kSmallColumns];
  double ratio = list_ratios(arrays, strip(own, kFirstSlot), sign, row, ratios);
  arrays.flips = 0;
  for (;; ratio = next_ratio(ratios, n, ratio)) {
    if (!(ratio < kNoRatio) || tag_of(ratio) >= n) return -1;
    const double left = slope - std::abs(row[tag_of(ratio)]) * arrays.ranges[tag_of(ratio)];
    if (!(left > arrays.margin)) break;
    flip(arrays, tag_of(ratio));
    slope = left;
  }

  const int slot = tag_of(ratio);
  const double inverse = 1.0 / row[slot];
  const Vector cost = broadcast(arrays.reduced_costs[slot]);
  const Vector move = broadcast(lower < upper ? sign : 0.0);
  for (int s = 0; s < n; s += kLanes) {
    const Mask is_slot = hn::Eq(hn::Iota(kTag, s), broadcast(slot));
    const Vector entry =
        hn::Mul(hn::IfThenElse(is_slot, broadcast(-1.0), load(row + s)), broadcast(-inverse));
    const Vector kept = hn::IfThenZeroElse(is_slot, load(arrays.reduced_costs + s));
    store(entry, row + s);
    store(hn::MulAdd(cost, entry, kept), arrays.reduced_costs + s);
    store(hn::IfThenElse(is_slot, move, load(arrays.moves + s)), arrays.moves + s);
  }
  arrays.ranges[slot] = upper - lower;
  pivot(arrays, slot, row, sign * slope * inverse);
  return slot;
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(SmallKernels, small_kernels, load_walls, express, step)
