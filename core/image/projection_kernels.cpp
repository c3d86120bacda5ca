#include "core/image/projection_kernels.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/projection_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/float_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

// Products of smaller entries would be subnormal, which is very slow.
constexpr float kTinyEntry = 1e-12F;

void narrow_row(const double* HWY_RESTRICT values, double factor, int size, float* HWY_RESTRICT out,
                float* HWY_RESTRICT squares) {
  for (int j = 0; j < size; ++j) out[j] = static_cast<float>(values[j] * factor);
  for (int j = 0; j < size; j += kFloatLanes) {
    Floats entry = load(out + j);
    entry = hn::IfThenElseZero(
        hn::And(hn::FirstN(kFloatTag, size - j), hn::Gt(hn::Abs(entry), all(kTinyEntry))), entry);
    store(entry, out + j);
    store(hn::MulAdd(entry, entry, load(squares + j)), squares + j);
  }
  for (int j = (size + kFloatLanes - 1) / kFloatLanes * kFloatLanes; j < padded(size); ++j)
    out[j] = 0.0F;
}

float scale_row(float* row, const float* measures, const float* scales, int width, float length) {
  Floats squares = all(0.0F);
  for (int j = 0; j < width; j += kFloatLanes) {
    const Floats entry = hn::Mul(load(row + j), load(measures + j));
    squares = hn::MulAdd(entry, entry, squares);
  }
  const float sum = total(squares);
  const float factor = sum > 0.0F ? length / std::sqrt(sum) : 1.0F;
  for (int j = 0; j < width; j += kFloatLanes)
    store(hn::Mul(hn::Mul(load(row + j), load(scales + j)), all(factor)), row + j);
  return factor;
}

void pick_entries(const float* row, const int* picked, const float* scales, float factor, int width,
                  float* out) {
  const hn::RebindToSigned<FloatTag> integers;
  for (int j = 0; j < width; j += kFloatLanes) {
    const int first = picked[j];
    const bool is_run = first >= 0 && picked[j + kFloatLanes - 1] == first + kFloatLanes - 1;
    const Floats entries =
        is_run ? load(row + first)
               : hn::GatherIndex(kFloatTag, row,
                                 hn::Max(hn::LoadU(integers, picked + j), hn::Zero(integers)));
    store(hn::Mul(hn::Mul(entries, load(scales + j)), all(factor)), out + j);
  }
}

void multiply(FloatRows matrix, int rows, int width, const float* x, float* out) {
  for (int i = 0; i < rows; i += kPadding) {
    Floats sums[kPadding];
    for (Floats& sum : sums) sum = all(0.0F);
    for (int j = 0; j < width; j += kFloatLanes) {
      const Floats factor = load(x + j);
      for (int r = 0; r < kPadding; ++r)
        sums[r] = hn::MulAdd(load(matrix[i + r] + j), factor, sums[r]);
    }
    for (int r = 0; r < kPadding; r += 4) store_totals(sums + r, out + i + r);
  }
}

int list_nonzeros(const float* values, int width, int* positions) {
  constexpr int kWord = 64;
  int count = 0;
  for (int first = 0; first < width; first += kWord) {
    std::uint64_t word = 0;
    for (int k = 0; k < std::min(kWord, width - first); k += kFloatLanes) {
      word |= std::uint64_t{bits_of(kFloatTag, is_nonzero(load(values + first + k)))} << k;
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
    for (int j = 0; j < width; j += kFloatLanes) {
      Floats sum = hn::Mul(load(rows[0] + j), by[0]);
      for (int r = 1; r < group; ++r) sum = hn::MulAdd(load(rows[r] + j), by[r], sum);
      store(hn::Add(sum, load(out + j)), out + j);
    }
  });
}

// Twelve sums fill the registers.
template <int Rows, int Vectors>
HWY_INLINE void add_tile(FloatRows left, FloatRows right, int depth, float sign, FloatRows out) {
  Floats sums[Rows][Vectors];
  for (int r = 0; r < Rows; ++r) {
    for (int v = 0; v < Vectors; ++v) sums[r][v] = all(0.0F);
  }
  for (int d = 0; d < depth; ++d) {
    Floats entries[Vectors];
    for (int v = 0; v < Vectors; ++v) entries[v] = load(right[d] + v * kFloatLanes);
    for (int r = 0; r < Rows; ++r) {
      const Floats factor = all(left[d][r]);
      for (int v = 0; v < Vectors; ++v) sums[r][v] = hn::MulAdd(factor, entries[v], sums[r][v]);
    }
  }
  for (int r = 0; r < Rows; ++r) {
    for (int v = 0; v < Vectors; ++v) {
      float* to = out[r] + v * kFloatLanes;
      store(hn::MulAdd(sums[r][v], all(sign), load(to)), to);
    }
  }
}

void add_column_products(FloatRows left, FloatRows right, int depth, int width, float sign,
                         FloatRows out) {
  in_groups<3>(width / kFloatLanes, [&](int first, auto group) HWY_ATTR {
    constexpr int kRows = group == 1 ? kPadding : kPadding / 2;
    const int j = first * kFloatLanes;
    for (int r = 0; r < kPadding; r += kRows)
      add_tile<kRows, group>(left.from(0, r), right.from(0, j), depth, sign, out.from(r, j));
  });
}

void write_row_products(FloatRows left, FloatRows right, int rows, int width, FloatRows out) {
  for (int i = 0; i < rows; i += 4) {
    in_groups<3>(kPadding, [&](int first, auto group) HWY_ATTR {
      Floats sums[group][4];
      for (int r = 0; r < group; ++r) {
        for (int k = 0; k < 4; ++k) sums[r][k] = all(0.0F);
      }
      for (int j = 0; j < width; j += kFloatLanes) {
        Floats entries[group];
        for (int r = 0; r < group; ++r) entries[r] = load(left[first + r] + j);
        for (int k = 0; k < 4; ++k) {
          const Floats other = load(right[i + k] + j);
          for (int r = 0; r < group; ++r) sums[r][k] = hn::MulAdd(entries[r], other, sums[r][k]);
        }
      }
      for (int r = 0; r < group; ++r) store_totals(sums[r], out[first + r] + i);
    });
  }
}

// The matrix is I + B'B, so only rounding brings a pivot below 1.
void eliminate(FloatRows block, int width) {
  for (int r = 0; r < kPadding; ++r) {
    const Floats inverse = all(1.0F / std::sqrt(std::max(block[r][r], 1.0F)));
    for (int j = 0; j < width; j += kFloatLanes) {
      const Floats entry = hn::Mul(load(block[r] + j), inverse);
      store(hn::IfThenElseZero(hn::Gt(hn::Abs(entry), all(kTinyEntry)), entry), block[r] + j);
    }
    for (int below = r + 1; below < kPadding; ++below) {
      const Floats factor = all(block[r][below]);
      for (int j = 0; j < width; j += kFloatLanes)
        store(hn::NegMulAdd(factor, load(block[r] + j), load(block[below] + j)), block[below] + j);
    }
  }
}

}  // namespace

const ProjectionKernels* projection_table() {
  static constexpr ProjectionKernels kTable{
      narrow_row, scale_row,           pick_entries,       multiply, list_nonzeros,
      add_rows,   add_column_products, write_row_products, eliminate};
  return &kTable;
}

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace smm {

const ProjectionKernels& projection_kernels(InstructionSet set) {
  return SMM_KERNELS_FOR(ProjectionKernels, set, projection_table);
}

}  // namespace smm
#endif
