#include "core/surface/image/projection_kernels.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/surface/image/projection_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/float_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

// Products of smaller entries would be subnormal, which is very slow.
constexpr float kTinyEntry = 1e-12F;

template <typename AnyFloats>
HWY_INLINE AnyFloats unless_tiny(AnyFloats entry) {
  const AnyFloats tiny = hn::Set(hn::DFromV<AnyFloats>(), kTinyEntry);
  return hn::IfThenElseZero(hn::Gt(hn::Abs(entry), tiny), entry);
}

void narrow_row(const double* HWY_RESTRICT values, double factor, int size, float* HWY_RESTRICT out,
                float* HWY_RESTRICT squares) {
  const hn::Rebind<float, Doubles> narrow;
  over_unpadded(size, [&](int j, const auto& read) HWY_ATTR {
    const auto entry = unless_tiny(hn::DemoteTo(narrow, hn::Mul(read(values), broadcast(factor))));
    hn::StoreU(entry, narrow, out + j);
    hn::StoreU(hn::MulAdd(entry, entry, hn::LoadU(narrow, squares + j)), narrow, squares + j);
  });
}

float scale_row(float* row, const float* measures, const float* scales, int width, float length) {
  Floats squares = all(0.0F);
  over_floats(width, [&](int j, auto part) HWY_ATTR {
    const Floats entry = hn::Mul(part.load(row + j), part.load(measures + j));
    squares = hn::MulAdd(entry, entry, squares);
  });
  const float sum = total(squares);
  const float factor = sum > 0.0F ? length / std::sqrt(sum) : 1.0F;
  over_floats(width, [&](int j, auto part) HWY_ATTR {
    part.store(hn::Mul(hn::Mul(part.load(row + j), part.load(scales + j)), all(factor)), row + j);
  });
  return factor;
}

void pick_entries(const float* row, const int* picked, const float* scales, float factor, int width,
                  float* out) {
  const hn::RebindToSigned<NarrowTag> integers;
  for (int j = 0; j < width; j += kNarrowLanes) {
    const int first = picked[j];
    const bool is_run = first >= 0 && picked[j + kNarrowLanes - 1] == first + kNarrowLanes - 1;
    const auto entries =
        is_run ? hn::LoadU(kNarrowTag, row + first)
               : hn::GatherIndex(kNarrowTag, row,
                                 hn::Max(hn::LoadU(integers, picked + j), hn::Zero(integers)));
    hn::StoreU(
        hn::Mul(hn::Mul(entries, hn::LoadU(kNarrowTag, scales + j)), hn::Set(kNarrowTag, factor)),
        kNarrowTag, out + j);
  }
}

void multiply(FloatRows matrix, int rows, int width, const float* x, float* out) {
  for (int i = 0; i < rows; i += kPadding) {
    Floats sums[kPadding];
    for (Floats& sum : sums) sum = all(0.0F);
    over_floats(width, [&](int j, auto part) HWY_ATTR {
      const Floats factor = part.load(x + j);
      for (int r = 0; r < kPadding; ++r)
        sums[r] = hn::MulAdd(part.load(matrix[i + r] + j), factor, sums[r]);
    });
    for (int r = 0; r < kPadding; r += 4) store_totals(sums + r, out + i + r);
  }
}

int list_nonzeros(const float* values, int width, int* positions) {
  constexpr int kWord = 64;
  int count = 0;
  for (int first = 0; first < width; first += kWord) {
    std::uint64_t word = 0;
    for (int k = 0; k < std::min(kWord, width - first); k += kNarrowLanes) {
      const auto part = hn::LoadU(kNarrowTag, values + first + k);
      word |= std::uint64_t{bits_of(kNarrowTag, is_nonzero(part))} << k;
    }
    for (; word != 0; word &= word - 1) positions[count++] = first + std::countr_zero(word);
  }
  return count;
}

void add_rows(FloatRows matrix, const int* listed, int count, const float* factors, int width,
              float* out) {
  in_groups<8>(count, [&](int first, auto group) HWY_ATTR {
    const float* rows[group];
    Floats by[group];
    for (int r = 0; r < group; ++r) {
      rows[r] = matrix[listed[first + r]];
      by[r] = all(factors[listed[first + r]]);
    }
    over_floats(width, [&](int j, auto part) HWY_ATTR {
      Floats sum = hn::Mul(part.load(rows[0] + j), by[0]);
      for (int r = 1; r < group; ++r) sum = hn::MulAdd(part.load(rows[r] + j), by[r], sum);
      part.store(hn::Add(sum, part.load(out + j)), out + j);
    });
  });
}

// The sums fill three quarters of the registers.
template <int Rows, int Vectors, typename LastPart>
HWY_INLINE void add_tile(FloatRows left, FloatRows right, int depth, float sign, LastPart last,
                         FloatRows out) {
  const auto read = [&](const float* row, int v) HWY_ATTR {
    return v + 1 < Vectors ? kWholePart.load(row + v * kFloatLanes)
                           : last.load(row + v * kFloatLanes);
  };
  Floats sums[Rows][Vectors];
  for (int r = 0; r < Rows; ++r) {
    for (int v = 0; v < Vectors; ++v) sums[r][v] = all(0.0F);
  }
  for (int d = 0; d < depth; ++d) {
    Floats entries[Vectors];
    for (int v = 0; v < Vectors; ++v) entries[v] = read(right[d], v);
    for (int r = 0; r < Rows; ++r) {
      const Floats factor = all(left[d][r]);
      for (int v = 0; v < Vectors; ++v) sums[r][v] = hn::MulAdd(factor, entries[v], sums[r][v]);
    }
  }
#pragma GCC unroll 8
  for (int r = 0; r < Rows; ++r) {
    for (int v = 0; v < Vectors; ++v) {
      const Floats sum = hn::MulAdd(sums[r][v], all(sign), read(out[r], v));
      float* const to = out[r] + v * kFloatLanes;
      v + 1 < Vectors ? kWholePart.store(sum, to) : last.store(sum, to);
    }
  }
}

void add_column_products(FloatRows left, FloatRows right, int depth, int width, float sign,
                         FloatRows out) {
  in_groups<3>((width + kFloatLanes - 1) / kFloatLanes, [&](int first, auto group) HWY_ATTR {
    constexpr int kRows = kIsWide || group == 1 ? kPadding : kPadding / 2;
    const int j = first * kFloatLanes;
    const auto add = [&](auto last) HWY_ATTR {
      for (int r = 0; r < kPadding; r += kRows)
        add_tile<kRows, group>(left.from(0, r), right.from(0, j), depth, sign, last,
                               out.from(r, j));
    };
    if (kIsWide && j + group * kFloatLanes > width) {
      add(kLastPart);
    } else {
      add(kWholePart);
    }
  });
}

void write_row_products(FloatRows left, FloatRows right, int rows, int width, FloatRows out) {
  for (int i = 0; i < rows; i += 4) {
    in_groups<(kIsWide ? 4 : 3)>(kPadding, [&](int first, auto group) HWY_ATTR {
      constexpr int kRows = group;
      Floats sums[kRows][4];
      for (int r = 0; r < kRows; ++r) {
        for (int k = 0; k < 4; ++k) sums[r][k] = all(0.0F);
      }
      over_floats(width, [&](int j, auto part) HWY_ATTR {
        Floats entries[kRows];
        for (int r = 0; r < kRows; ++r) entries[r] = part.load(left[first + r] + j);
        for (int k = 0; k < 4; ++k) {
          const Floats other = part.load(right[i + k] + j);
          for (int r = 0; r < kRows; ++r) sums[r][k] = hn::MulAdd(entries[r], other, sums[r][k]);
        }
      });
      for (int r = 0; r < kRows; ++r) store_totals(sums[r], out[first + r] + i);
    });
  }
}

// The square on the diagonal gives the factors, and the rest then takes one pass. The matrix is
// I + B'B, so only rounding brings a pivot below 1.
void eliminate(FloatRows block, int width) {
  float inverses[kPadding];
  for (int r = 0; r < kPadding; ++r) {
    inverses[r] = 1.0F / std::sqrt(std::max(block[r][r], 1.0F));
    for (int j = 0; j < kPadding; j += kNarrowLanes) {
      const Floats entry = hn::Mul(kLastPart.load(block[r] + j), all(inverses[r]));
      kLastPart.store(unless_tiny(entry), block[r] + j);
    }
    for (int below = r + 1; below < kPadding; ++below) {
      const Floats factor = all(block[r][below]);
      for (int j = 0; j < kPadding; j += kNarrowLanes) {
        float* const to = block[below] + j;
        kLastPart.store(hn::NegMulAdd(factor, kLastPart.load(block[r] + j), kLastPart.load(to)),
                        to);
      }
    }
  }
  const FloatRows rest = block.from(0, kPadding);
  over_floats(width - kPadding, [&](int j, auto part) HWY_ATTR {
    Floats entries[kPadding];
#pragma GCC unroll 8
    for (int r = 0; r < kPadding; ++r) {
      Floats entry = part.load(rest[r] + j);
      for (int above = 0; above < r; ++above)
        entry = hn::NegMulAdd(all(block[above][r]), entries[above], entry);
      entries[r] = unless_tiny(hn::Mul(entry, all(inverses[r])));
    }
    for (int r = 0; r < kPadding; ++r) part.store(entries[r], rest[r] + j);
  });
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(ProjectionKernels, projection_kernels, narrow_row, scale_row, pick_entries,
                   multiply, list_nonzeros, add_rows, add_column_products, write_row_products,
                   eliminate)
