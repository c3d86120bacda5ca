#include "core/surface/scaled_matrix.hpp"

#include <algorithm>

#include <numeric>

#include "core/lp/density.hpp"
#include "core/lp/scaling.hpp"
#include "core/support/row_ranges.hpp"
#include "smm/problem.hpp"

namespace smm {
namespace {

// Panels multiply about this many entries in the time that columns take for one.
constexpr double kPanelAdvantage = 4.0;
// Up to this many columns the layout hardly matters, and panels are quicker to set up.
constexpr int kFewColumns = 8;

bool prefers_columns(const Matrix& matrix) {
  const double n = matrix.columns();
  if (n <= kFewColumns) return false;
  const double stored = estimate_nonzeros(matrix);
  const double m = matrix.rows();
  // An edge moves at most m + 1 variables, and columns skip the others.
  const double moving_share = std::min(1.0, (m + 1) / n);
  return stored * moving_share * kPanelAdvantage < m * n;
}

}  // namespace

double ScaledMatrix::bytes_needed(const Matrix& matrix, int threads) {
  const double n = matrix.columns();
  const double by_columns = 12.0 * static_cast<double>(matrix.values().size());
  const bool is_surely_sparse =
      n > kFewColumns && 1.0 * matrix.rows() * n > 1e6 && prefers_columns(matrix);
  return std::max(by_columns, is_surely_sparse ? 0.0 : sizeof(double) * n * padded(matrix.rows())) +
         n * sizeof(double) * kPadding * std::min(threads, kMaxThreads);
}

ScaledMatrix::ScaledMatrix(const Matrix& matrix, int threads, Arena& arena)
    : matrix_(matrix),
      sparse_(prefers_columns(matrix)),
      threads_(sparse_ ? 1 : useful_threads(1.0 * matrix.rows() * matrix.columns(), threads)),
      column_scales_(arena.take<double>(padded(matrix.columns()))),
      row_scales_(arena.take<double>(padded(matrix.rows()))),
      scratch_(
          arena.take<double>(static_cast<std::size_t>(matrix.columns()) * kPadding * threads_)) {
  const auto n = static_cast<std::size_t>(matrix.columns());
  values_ = arena.take<double>(sparse_ ? matrix.values().size() : row_scales_.size() * n);
  if (sparse_) {
    column_starts_ = arena.take<std::size_t>(n + 2);
    row_indices_ = arena.take<int>(values_.size());
    nonzeros_ = arena.take<int>(n);
  }
}

void ScaledMatrix::load() {
  std::ranges::fill(column_scales_, 1.0);
  if (!sparse_) {
    load_panels();
    if (has_even_columns()) return;
  }
  balance_columns(matrix_, column_scales_, scratch_);
  if (sparse_) {
    load_columns();
  } else {
    load_panels();
  }
}

// Leaves the sums of the columns' squares, by lane, at the start of the scratch.
void ScaledMatrix::load_panels() {
  std::ranges::fill(scratch_, 0.0);
  const std::size_t size = static_cast<std::size_t>(matrix_.columns()) * kPadding;
  for_each_range(matrix_.rows(), threads_, [&](int thread, int begin, int end) {
    load_panels(begin, end, scratch_.subspan(thread * size, size));
  });
  for (std::size_t k = size; k < scratch_.size(); ++k) scratch_[k % size] += scratch_[k];
}

void ScaledMatrix::load_panels(int begin, int end, std::span<double> column_squares) {
  const int n = matrix_.columns();
  const auto width = static_cast<std::size_t>(n);
  constexpr int kRowsInCache = 8 * kPadding;
  for (int first = begin; first < end; first += kRowsInCache) {
    const int count = std::min(kRowsInCache, end - first);
    double* panels = values_.data() + first * width;
    if (matrix_.is_dense()) {
      kernels_.fill_panels(matrix_.row(first).values.data(), count, n, panels);
    } else {
      std::fill_n(panels, padded(count) * width, 0.0);
      for (int i = 0; i < count; ++i) {
        const Matrix::Row row = matrix_.row(first + i);
        double* strip = panels + i / kPadding * kPadding * width + i % kPadding;
        for (std::size_t k = 0; k < row.values.size(); ++k)
          strip[row.columns[k] * kPadding] = row.values[k];
      }
    }
    kernels_.scale_panels(panels, padded(count), n, column_scales_.data(), &row_scales_[first],
                          column_squares.data());
  }
}

bool ScaledMatrix::has_even_columns() const {
  const std::span<double> sums = scratch_.first(scratch_.size() / threads_);
  const std::size_t n = sums.size() / kPadding;
  for (std::size_t j = 0; j < n; ++j)
    sums[j] = std::reduce(&sums[j * kPadding], &sums[j * kPadding] + kPadding);
  return are_even(sums.first(n));
}

void ScaledMatrix::load_columns() {
  // Counted two places up, so that filling leaves each column's start in its own place.
  std::ranges::fill(column_starts_, 0);
  std::ranges::fill(row_scales_, 1.0);
  for (int i = 0; i < matrix_.rows(); ++i) {
    const Matrix::Row scaled = row(i);
    double squares = 0.0;
    for (std::size_t k = 0; k < scaled.values.size(); ++k) {
      squares += scaled.values[k] * scaled.values[k];
      if (scaled.values[k] != 0.0) ++column_starts_[scaled.column(k) + 2];
    }
    row_scales_[i] = vectors_.unit_scale(squares);
  }
  std::partial_sum(column_starts_.begin(), column_starts_.end(), column_starts_.begin());
  for (int i = 0; i < matrix_.rows(); ++i) {
    const Matrix::Row original = matrix_.row(i);
    for (std::size_t k = 0; k < original.values.size(); ++k) {
      const int j = original.column(k);
      const double value = original.values[k] * column_scales_[j];
      if (value == 0.0) continue;
      const std::size_t place = column_starts_[j + 1]++;
      values_[place] = value * row_scales_[i];
      row_indices_[place] = i;
    }
  }
}

Matrix::Row ScaledMatrix::row(int i) {
  const Matrix::Row original = matrix_.row(i);
  const std::size_t size = original.values.size();
  const double scale = row_scales_[i];
  if (original.columns == nullptr) {
    for (std::size_t j = 0; j < size; ++j)
      scratch_[j] = original.values[j] * column_scales_[j] * scale;
  } else {
    for (std::size_t k = 0; k < size; ++k) {
      scratch_[k] = original.values[k] * column_scales_[original.columns[k]] * scale;
    }
  }
  return {scratch_.first(size), original.columns};
}

void ScaledMatrix::add_row(int i, double factor, double* sum) const {
  const Matrix::Row original = matrix_.row(i);
  const std::size_t size = original.values.size();
  factor *= row_scales_[i];
  if (original.columns == nullptr) {
    for (std::size_t j = 0; j < size; ++j)
      sum[j] += factor * original.values[j] * column_scales_[j];
    return;
  }
  for (std::size_t k = 0; k < size; ++k) {
    const int j = original.columns[k];
    sum[j] += factor * original.values[k] * column_scales_[j];
  }
}

void ScaledMatrix::multiply(std::span<double* const> arrays, int offset, int begin, int end) const {
  const int n = matrix_.columns();
  if (!sparse_) {
    kernels_.multiply_panels(values_.data(), n, begin, end, arrays.data(),
                             static_cast<int>(arrays.size()), offset);
    return;
  }
  for (double* array : arrays) {
    double* product = array + offset;
    std::fill(product + begin, product + end, 0.0);
    const int count = vectors_.list_nonzeros(array, padded(n), nonzeros_.data());
    for (const int j : nonzeros_.first(count)) {
      const double factor = array[j];
      for (std::size_t k = column_starts_[j]; k < column_starts_[j + 1]; ++k) {
        product[row_indices_[k]] += factor * values_[k];
      }
    }
  }
}

}  // namespace smm
