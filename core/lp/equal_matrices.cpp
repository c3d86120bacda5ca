#include "core/lp/equal_matrices.hpp"

#include <algorithm>
#include <cstring>

namespace smm {

bool are_equal(const Matrix& one, const Matrix& other) {
  const std::span<const double> values = one.values();
  if (one.rows() != other.rows() || one.columns() != other.columns() ||
      one.is_dense() != other.is_dense() || values.size() != other.values().size())
    return false;
  if (values.empty() || values.data() == other.values().data()) return true;
  if (std::memcmp(values.data(), other.values().data(), values.size_bytes()) != 0) return false;
  for (int i = 0; i < one.rows() && !one.is_dense(); ++i) {
    const auto places = [i](const Matrix& matrix) {
      return std::span(matrix.row(i).columns, matrix.row(i).values.size());
    };
    if (!std::ranges::equal(places(one), places(other))) return false;
  }
  return true;
}

Matrix RecentMatrix::share_if_equal(Matrix matrix) {
  if (auto storage = storage_.lock()) {
    if (Matrix recent(rows_, columns_, std::move(storage)); are_equal(recent, matrix))
      return recent;
  }
  rows_ = matrix.rows();
  columns_ = matrix.columns();
  storage_ = matrix.storage_;
  return matrix;
}

}  // namespace smm
