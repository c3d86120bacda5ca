#pragma once

#include <span>

#include "core/support/arena.hpp"
#include "core/support/vector_kernels.hpp"
#include "core/surface/wall_kernels.hpp"
#include "smm/matrix.hpp"

namespace smm {

/// The rows with balanced columns and about unit length, laid out for multiplying:
/// in panels where they are dense, and by columns where they are sparse.
/// Invariant: every scale is a power of two, so scaling adds no rounding.
class ScaledMatrix {
 public:
  ScaledMatrix(const Matrix& matrix, int threads, Arena& arena);

  /// At least the memory that it takes.
  static double bytes_needed(const Matrix& matrix, int threads);

  /// Scales and copies the matrix's present values.
  void load();

  bool is_sparse() const { return sparse_; }
  /// Of the threads that were offered, as many as the matrix is large enough for.
  int threads() const { return threads_; }
  /// x = column_scale * scaled x.
  std::span<const double> column_scales() const { return column_scales_; }
  /// scaled row = row_scale * row * column_scales.
  std::span<const double> row_scales() const { return row_scales_; }

  /// The nonzeros of a column; 1 for every column of a dense matrix.
  double column_count(int j) const {
    return sparse_ ? static_cast<double>(column_starts_[j + 1] - column_starts_[j]) : 1.0;
  }

  /// Row i, scaled; valid until the next call.
  Matrix::Row row(int i);
  /// sum += factor * scaled row i.
  void add_row(int i, double factor, double* sum) const;

  /// For each array: array[offset + i] = row i times the array's first values, for i in the padded
  /// range. A sparse matrix takes only the range of all rows.
  void multiply(std::span<double* const> arrays, int offset, int begin, int end) const;

 private:
  void load_panels();
  void load_panels(int begin, int end, std::span<double> column_squares);
  bool has_even_columns() const;
  void load_columns();

  const Matrix& matrix_;
  const WallKernels& kernels_ = wall_kernels();
  const VectorKernels& vectors_ = vector_kernels();
  bool sparse_;
  int threads_;
  std::span<double> column_scales_;
  std::span<double> row_scales_;
  std::span<double> scratch_;
  std::span<double> values_;
  std::span<std::size_t> column_starts_;  // This and the rest: sparse only.
  std::span<int> row_indices_;
  std::span<int> nonzeros_;
};

}  // namespace smm
