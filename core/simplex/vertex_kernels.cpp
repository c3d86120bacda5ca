#include "core/simplex/vertex_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simplex/vertex_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

// Vectors across one panel, or across the candidates.
constexpr int kAcross = kPadding / kLanes;

// merit_at(i) gives the merits from i on; index_at(i) their indices.
template <typename MeritAt, typename IndexAt>
HWY_INLINE void keep_best(int begin, int end, const MeritAt& merit_at, const IndexAt& index_at,
                          Candidates* best) {
  Vector merits[kAcross];
  Vector indices[kAcross];
  for (int v = 0; v < kAcross; ++v) merits[v] = indices[v] = zeros();
  for (int i = begin; i < end; i += kPadding) {
    for (int v = 0; v < kAcross; ++v) {
      const Vector merit = merit_at(i + v * kLanes);
      const Mask is_better = hn::Gt(merit, merits[v]);
      indices[v] = hn::IfThenElse(is_better, index_at(i + v * kLanes), indices[v]);
      merits[v] = hn::IfThenElse(is_better, merit, merits[v]);
    }
  }
  for (int v = 0; v < kAcross; ++v) {
    store(merits[v], best->merits + v * kLanes);
    store(indices[v], best->indices + v * kLanes);
  }
}

template <typename MeritAt>
HWY_INLINE void keep_best(int begin, int end, const MeritAt& merit_at, Candidates* best) {
  const Vector lanes = hn::Iota(kTag, 0);
  keep_best(
      begin, end, merit_at, [&](int i) HWY_ATTR { return hn::Add(lanes, broadcast(i)); }, best);
}

void rank_violated(const BasicArrays& basic, int begin, int end, Candidates* best) {
  const Vector margin = broadcast(basic.margin);
  const Vector relative = broadcast(basic.relative);
  const auto merit_at = [&](int i) HWY_ATTR {
    const Vector value = load(basic.values + i);
    const Vector beyond =
        hn::Max(hn::Sub(load(basic.lower + i), value), hn::Sub(value, load(basic.upper + i)));
    return hn::IfThenElseZero(hn::Gt(beyond, hn::MulAdd(hn::Abs(value), relative, margin)),
                              hn::Div(hn::Mul(beyond, beyond), load(basic.weights + i)));
  };
  keep_best(begin, end, merit_at, best);
}

HWY_INLINE Vector gain_of(Vector cost, Vector move) {
  return hn::IfThenElse(hn::Eq(move, broadcast(kEitherWay)), hn::Abs(cost),
                        hn::Neg(hn::Mul(cost, move)));
}

bool has_rising(const double* reduced_costs, const double* moves, double threshold, int end) {
  Mask rises = hn::Gt(zeros(), zeros());
  for (int i = 0; i < end; i += kLanes)
    rises = hn::Or(rises,
                   hn::Gt(gain_of(load(reduced_costs + i), load(moves + i)), broadcast(threshold)));
  return !hn::AllFalse(kTag, rises);
}

void rank_rising(const double* reduced_costs, const double* moves, const double* weights,
                 double threshold, int end, Candidates* best) {
  const auto merit_at = [&](int i) HWY_ATTR {
    const Vector gain = gain_of(load(reduced_costs + i), load(moves + i));
    return hn::IfThenElseZero(hn::Gt(gain, broadcast(threshold)),
                              hn::Div(hn::Mul(gain, gain), load(weights + i)));
  };
  keep_best(0, end, merit_at, best);
}

void merge_ranks(const Candidates* parts, int count, Candidates* best) {
  keep_best(
      0, count * kPadding,
      [&](unsigned i) HWY_ATTR { return load(parts[i / kPadding].merits + i % kPadding); },
      [&](unsigned i) HWY_ATTR { return load(parts[i / kPadding].indices + i % kPadding); }, best);
}

double scale_row(const double* values, const double* scales, int size, double* out) {
  Vector squares = zeros();
  over_unpadded(size, [&](int j, const auto& read) HWY_ATTR {
    const Vector entry = hn::Mul(read(values), read(scales));
    store(entry, out + j);
    squares = hn::MulAdd(entry, entry, squares);
  });
  const Vector scale = unit_scale(hn::SumOfLanes(kTag, squares));
  for (int j = 0; j < size; j += kLanes) store(hn::Mul(load(out + j), scale), out + j);
  return hn::GetLane(scale);
}

int largest_among(const double* values, const double* weights, int padded_size, double least) {
  Vector best = zeros();
  Vector positions = zeros();
  Vector position = hn::Iota(kTag, 0);
  for (int j = 0; j < padded_size; j += kLanes) {
    const Vector size = hn::Mul(hn::Abs(load(values + j)), load(weights + j));
    positions = hn::IfThenElse(hn::Gt(size, best), position, positions);
    best = hn::Max(best, size);
    position = hn::Add(position, broadcast(kLanes));
  }
  const double largest = max_of(best);
  return largest > least ? position_of(largest, best, positions) : -1;
}

template <int Panels, bool HasPivotRow>
HWY_INLINE void pivot_some(double* panels, std::size_t slots, int row, int slot,
                           const double* column, const double* new_row, double* weights) {
  constexpr int kVectors = Panels * kAcross;
  Vector factors[kVectors];
  Vector kept[kVectors];
  Vector squares[kVectors];
  double* strips[kVectors];
  for (int v = 0; v < kVectors; ++v) {
    strips[v] = panels + v / kAcross * slots * kPadding + v % kAcross * kLanes;
    factors[v] = load(column + v * kLanes);
    squares[v] = broadcast(1.0);
    store(zeros(), strips[v] + slot * kPadding);
    if constexpr (HasPivotRow) {
      const Mask is_pivot = hn::Eq(hn::Iota(kTag, v * kLanes), broadcast(row));
      factors[v] = hn::IfThenElse(is_pivot, broadcast(1.0), factors[v]);
      kept[v] = hn::VecFromMask(kTag, hn::Not(is_pivot));
    }
  }
  for (std::size_t s = 0; s < slots; ++s) {
    const Vector entry = broadcast(new_row[s]);
    for (int v = 0; v < kVectors; ++v) {
      Vector value = load(strips[v] + s * kPadding);
      if constexpr (HasPivotRow) value = hn::And(value, kept[v]);
      value = hn::MulAdd(factors[v], entry, value);
      store(value, strips[v] + s * kPadding);
      squares[v] = hn::MulAdd(value, value, squares[v]);
    }
  }
  for (int v = 0; v < kVectors; ++v) store(squares[v], weights + v * kLanes);
}

void pivot_panels(double* panels, int count, int slots, int row, int slot, const double* column,
                  const double* new_row, double* weights) {
  in_groups<(kIsWide ? 4 : 2)>(count, [&](int first, auto group) HWY_ATTR {
    const int offset = first * kPadding;
    double* start = panels + static_cast<std::size_t>(offset) * slots;
    if (row >= offset && row < offset + group * kPadding) {
      pivot_some<group, true>(start, slots, row - offset, slot, column + offset, new_row,
                              weights + offset);
    } else {
      pivot_some<group, false>(start, slots, 0, slot, column + offset, new_row, weights + offset);
    }
  });
}

void pivot_in_panel(double* panel, int slots, int row, int slot, const double* new_row) {
  for (int v = 0; v < kPadding; v += kLanes) {
    double* const strips = panel + v;
    const Mask is_pivot = hn::Eq(hn::Iota(kTag, v), broadcast(row));
    double* const own = strips + std::ptrdiff_t{slot} * kPadding;
    const Vector factor = hn::IfThenElse(is_pivot, broadcast(1.0), load(own));
    store(zeros(), own);
#pragma GCC unroll 4
    for (std::ptrdiff_t s = 0; s < slots; ++s) {
      const Vector kept = hn::IfThenZeroElse(is_pivot, load(strips + s * kPadding));
      store(hn::MulAdd(factor, broadcast(new_row[s]), kept), strips + s * kPadding);
    }
  }
}

template <int Slots, int Panels>
HWY_INLINE void add_to_tile(double* out, std::size_t panel_size, const double* factors,
                            const double* const* sources, int source_count, std::size_t offset) {
  constexpr int kVectors = Panels * kAcross;
  const std::size_t factors_size = static_cast<std::size_t>(source_count) * kPadding;
  const auto place = [&](int s, int v) {
    return out + v / kAcross * panel_size + s * kPadding + v % kAcross * kLanes;
  };
  Vector sums[Slots][kVectors];
#pragma GCC unroll 8
  for (int s = 0; s < Slots; ++s) {
    for (int v = 0; v < kVectors; ++v) sums[s][v] = load(place(s, v));
  }
  for (int k = 0; k < source_count; ++k, factors += kPadding) {
    const double* source = sources[k] + offset;
    Vector by[kVectors];
    for (int v = 0; v < kVectors; ++v)
      by[v] = load(factors + v / kAcross * factors_size + v % kAcross * kLanes);
    for (int s = 0; s < Slots; ++s) {
      const Vector entry = broadcast(source[s * kPadding]);
      for (int v = 0; v < kVectors; ++v) sums[s][v] = hn::MulAdd(by[v], entry, sums[s][v]);
    }
  }
#pragma GCC unroll 8
  for (int s = 0; s < Slots; ++s) {
    for (int v = 0; v < kVectors; ++v) store(sums[s][v], place(s, v));
  }
}

// A few slots of every source stay in the first-level cache while the panels pass by.
void add_rows_to_panels(double* panels, int count, int slots, const double* factors,
                        const double* const* sources, int source_count) {
  const std::size_t panel_size = static_cast<std::size_t>(slots) * kPadding;
  in_groups<(kAcross <= 2 ? 6 : 2)>(slots, [&](int first, auto slot_group) HWY_ATTR {
    const std::size_t offset = static_cast<std::size_t>(first) * kPadding;
    in_groups<(kIsWide ? 4 : 1)>(count, [&](std::size_t p, auto panel_group) HWY_ATTR {
      add_to_tile<decltype(slot_group)::value, panel_group>(
          panels + p * panel_size + offset, panel_size, factors + p * source_count * kPadding,
          sources, source_count, offset);
    });
  });
}

// out = first + the sum over the slots of each entry times factor(slot, entry).
template <typename Factor>
HWY_INLINE void sum_over_slots(const double* panels, int count, std::size_t slots,
                               double first_term, const Factor& factor, double* out) {
  in_groups<(kAcross <= 2 ? 4 : 1)>(count, [&](int first, auto group) HWY_ATTR {
    constexpr int kVectors = group * kAcross;
    const double* start = panels + first * slots * kPadding;
    Vector sums[kVectors];
    for (int v = 0; v < kVectors; ++v) sums[v] = broadcast(first_term);
    for (std::size_t s = 0; s < slots; ++s) {
      for (int v = 0; v < kVectors; ++v) {
        const Vector entry =
            load(start + (v / kAcross * slots + s) * kPadding + v % kAcross * kLanes);
        sums[v] = hn::MulAdd(entry, factor(s, entry), sums[v]);
      }
    }
    for (int v = 0; v < kVectors; ++v) store(sums[v], out + first * kPadding + v * kLanes);
  });
}

void weigh_panels(const double* panels, int count, int slots, double* weights) {
  sum_over_slots(
      panels, count, slots, 1.0, [](std::size_t, Vector entry) HWY_ATTR { return entry; }, weights);
}

void multiply_panels(const double* panels, int count, int slots, const double* by_slot,
                     double* out) {
  sum_over_slots(
      panels, count, slots, 0.0,
      [by_slot](std::size_t s, Vector) HWY_ATTR { return broadcast(by_slot[s]); }, out);
}

void multiply_transposed(const double* panels, int count, int slots, const double* by_row,
                         double* out) {
  in_groups<4>(slots, [&](int first, auto group) HWY_ATTR {
    Vector sums[group];
    for (int s = 0; s < group; ++s) sums[s] = zeros();
    for (std::size_t p = 0; p < static_cast<std::size_t>(count); ++p) {
      const double* start = panels + (p * slots + first) * kPadding;
      for (int v = 0; v < kPadding; v += kLanes) {
        const Vector factor = load(by_row + p * kPadding + v);
        for (int s = 0; s < group; ++s)
          sums[s] = hn::MulAdd(factor, load(start + s * kPadding + v), sums[s]);
      }
    }
    store_sums(sums, out + first);
  });
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(VertexKernels, vertex_kernels, rank_violated, has_rising, rank_rising,
                   merge_ranks, scale_row, largest_among, pivot_panels, pivot_in_panel,
                   add_rows_to_panels, weigh_panels, multiply_panels, multiply_transposed)
