#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace smm {

/// A constraint matrix, stored by rows, dense or sparse.
class Matrix {
 public:
  /// One coefficient. Rows and columns count from 0.
  struct Entry {
    int row;
    int column;
    double value;
  };

  /// The stored coefficients of one row, in rising column order.
  struct Row {
    std::span<const double> values;
    const int* columns = nullptr;  ///< Null where every column is stored.

    /// The column of values[k].
    constexpr int column(std::size_t k) const {
      return columns != nullptr ? columns[k] : static_cast<int>(k);
    }
  };

  /// No rows and no columns.
  Matrix() = default;
  Matrix(const Matrix& other);
  Matrix(Matrix&& other) noexcept { swap(other); }
  Matrix& operator=(Matrix other) noexcept {
    swap(other);
    return *this;
  }
  ~Matrix() = default;

  /// From all rows x columns values, row after row. Throws Error if their number differs.
  static Matrix dense(int rows, int columns, std::vector<double> values);

  /// From entries in any order. Repeats add up; zeros stay stored, so that an update can fill
  /// them. Throws Error for an entry outside the matrix.
  static Matrix sparse(int rows, int columns, std::span<const Entry> entries);

  /// From compressed sparse rows: row i has the entries from starts[i] up to starts[i + 1], in
  /// rising column order. Throws Error if the arrays do not say that.
  static Matrix compressed(int columns, std::vector<std::size_t> starts, std::vector<int> indices,
                           std::vector<double> values);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  bool is_dense() const { return starts_ == nullptr; }

  Row row(int i) const {
    const auto index = static_cast<std::size_t>(i);
    if (is_dense()) {
      const auto width = static_cast<std::size_t>(columns_);
      return {{values_.data() + index * width, width}, nullptr};
    }
    const std::size_t start = starts_[index];
    return {{values_.data() + start, starts_[index + 1] - start}, indices_ + start};
  }

  /// All stored coefficients, row after row.
  std::span<const double> values() const { return values_; }
  std::span<double> values();

 private:
  struct Storage;
  friend struct SharedMatrix;
  friend class RecentMatrix;

  Matrix(int rows, int columns, std::shared_ptr<Storage> storage);
  void swap(Matrix& other) noexcept;

  int rows_ = 0;
  int columns_ = 0;
  /// Never written to while it is shared.
  std::shared_ptr<Storage> storage_;
  std::span<double> values_;  ///< This and the next two lie in the storage.
  const std::size_t* starts_ = nullptr;
  const int* indices_ = nullptr;
};

}  // namespace smm
