#include "core/surface/image/projection.hpp"

#include <algorithm>
#include <numeric>

#include "core/support/row_ranges.hpp"

namespace smm {
namespace {

// So many rows stay in the cache while all their products are summed.
constexpr int kRowsPerPass = 128;
// The triangle is applied as rectangles of this many rows.
constexpr int kRowsPerStair = 32;
// For each cycle: multiplications within the cache, and entries read from beyond its first level.
constexpr double kProductsPerCycle = 12.0;
constexpr double kEntriesPerCycle = 7.0;

// Rows that lie a power of two apart would push each other out of the cache.
int stride_for(int width) {
  const int stride = float_stride(width);
  return stride % 64 == 0 ? stride + kFloatPadding : stride;
}

FloatRows take_rows(int rows, int width, Arena& arena) {
  const int stride = stride_for(width);
  return {arena.take<float>(static_cast<std::size_t>(rows) * stride).data(), stride};
}

// Calls work(first row) for the blocks of a triangle, which the threads take in turn.
template <typename Work>
void for_each_block(int begin, int end, int threads, const Work& work) {
  for_each_range(threads * kPadding, threads, [&](int thread, int, int) {
    for (int i = begin + thread * kPadding; i < end; i += threads * kPadding) work(i);
  });
}

}  // namespace

double Projection::bytes_needed(int rows, int columns) {
  const double order = padded(std::min(rows, columns));
  return sizeof(float) * (padded(rows) * (stride_for(padded(columns)) + 1.0) +
                          order * (2.0 * order + kFloatPadding + 1.0));
}

Projection::Projection(int rows, int columns, int threads, Arena& arena, InstructionSet set)
    : kernels_(projection_kernels(set)),
      most_threads_(threads),
      matrix_(take_rows(padded(rows), padded(columns), arena)),
      factors_(
          take_rows(padded(std::min(rows, columns)), 2 * padded(std::min(rows, columns)), arena)),
      spare_(arena.take<float>(padded(std::min(rows, columns)))),
      listed_(arena.take<int>(padded(rows))) {}

double Projection::work() const {
  return ((is_wide() ? 2.0 : 1.4) * height_ * width_ + 1.0 * order_ * order_) / kEntriesPerCycle;
}

void Projection::begin(int rows, int columns) {
  height_ = padded(rows);
  width_ = padded(columns);
  order_ = std::min(height_, width_);
  threads_ = useful_threads(0.5 * rows * columns, most_threads_);
  std::fill(matrix_[rows], matrix_[height_], 0.0F);
  for (int i = 0; i < order_; ++i) std::fill_n(factors_[i], 2 * order_, 0.0F);
  summed_ = eliminated_ = 0;
}

// The upper triangle of I + A'A or I + AA', beside I.
bool Projection::write_products(Budget& budget) {
  for (; summed_ < height_; summed_ += kRowsPerPass) {
    if (!budget.allows_work()) return false;
    const int first = summed_;
    const int count = std::min(kRowsPerPass, height_ - first);
    if (is_wide()) {
      for_each_block(0, first + count, threads_, [&](int i) {
        const int from = std::max(i, first);
        kernels_.write_row_products(matrix_.from(i, 0), matrix_.from(from, 0), first + count - from,
                                    width_, factors_.from(i, from));
      });
    } else {
      for_each_block(0, order_, threads_, [&](int j) {
        const FloatRows columns = matrix_.from(first, j);
        kernels_.add_column_products(columns, columns, count, order_ - j, 1.0F,
                                     factors_.from(j, j));
      });
    }
  }
  for (int i = 0; i < order_; ++i) {
    factors_[i][i] += 1.0F;
    factors_[i][order_ + i] = 1.0F;
  }
  budget.add_work(0.5 * height_ * width_ * (order_ + kPadding) / kProductsPerCycle);
  return true;
}

// Cholesky's elimination turns [G | I] into [U | W], where U'U = G and W is the inverse of U'.
bool Projection::factorise(Budget& budget) {
  if (summed_ < height_ && !write_products(budget)) return false;
  constexpr int kStair = 3 * kFloatPadding;
  for (; eliminated_ < order_; eliminated_ += kPadding) {
    if (!budget.allows_work()) return false;
    const int i = eliminated_;
    kernels_.add_column_products(factors_.from(0, i), factors_.from(0, i), i, order_ - i, -1.0F,
                                 factors_.from(i, i));
    for (int j = 0; j < i; j += kStair) {
      kernels_.add_column_products(factors_.from(j, i), factors_.from(j, order_ + j), i - j,
                                   std::min(kStair, i - j), -1.0F, factors_.from(i, order_ + j));
    }
    kernels_.eliminate(factors_.from(i, i), order_ + kPadding);
    budget.add_work((order_ / 3.0 + 2 * kPadding) * order_ * kPadding / kProductsPerCycle);
  }
  return true;
}

void Projection::multiply(const float* x, float* out) const {
  for_each_range(height_, threads_, [&](int, int begin, int end) {
    kernels_.multiply(matrix_.from(begin, 0), end - begin, width_, x, out + begin);
  });
}

// Most rows of a tall problem bear no force.
void Projection::add_rows(const float* factors, float* out) const {
  const int count = kernels_.list_nonzeros(factors, height_, listed_.data());
  for_each_range(width_, threads_, [&](int, int begin, int end) {
    kernels_.add_rows(matrix_.from(0, begin), listed_.data(), count, factors, end - begin,
                      out + begin);
  });
}

// values = W'W values. Each stair of W is read twice while it is in the cache.
void Projection::solve(float* values) const {
  std::copy_n(values, order_, spare_.begin());
  std::fill_n(values, order_, 0.0F);
  std::iota(listed_.begin(), listed_.begin() + std::min(order_, kRowsPerStair), 0);
  for (int i = 0; i < order_; i += kRowsPerStair) {
    const int count = std::min(kRowsPerStair, order_ - i);
    const FloatRows stair = factors_.from(i, order_);
    float middle[kRowsPerStair];
    kernels_.multiply(stair, count, i + count, spare_.data(), middle);
    kernels_.add_rows(stair, listed_.data(), count, middle, i + count, values);
  }
}

// With f on the columns and g on the rows, the move is (x, Ax) for x = (I + A'A) \ (f + A'g). That
// equals (f + A'y, g - y) for y = (I + AA') \ (g - Af).
void Projection::apply(const float* forces, float* moves) const {
  const float* const on_rows = forces + width_;
  float* const of_rows = moves + width_;
  std::copy_n(forces, width_, moves);
  if (!is_wide()) {
    add_rows(on_rows, moves);
    solve(moves);
    return complete(moves);
  }
  complete(moves);
  for (int i = 0; i < height_; ++i) of_rows[i] = on_rows[i] - of_rows[i];
  solve(of_rows);
  add_rows(of_rows, moves);
  for (int i = 0; i < height_; ++i) of_rows[i] = on_rows[i] - of_rows[i];
}

}  // namespace smm
