#include "core/lp/equal_matrices.hpp"

#include <algorithm>

namespace smm {

bool are_equal(const Matrix& one, const Matrix& other) {
  if (one.rows() != other.rows() || one.columns() != other.columns()) return false;
  if (one.values().data() == other.values().data()) return true;
  if (!std::ranges::equal(one.values(), other.values())) return false;
  for (int i = 0; i < one.rows() && !(one.is_dense() && other.is_dense()); ++i) {
    const Matrix::Row row = one.row(i);
    const Matrix::Row twin = other.row(i);
    if (row.values.size() != twin.values.size()) return false;
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (row.column(k) != twin.column(k)) return false;
    }
  }
  return true;
}

Matrix RecentMatrix::share_if_equal(Matrix matrix) {
  if (auto storage = storage_.lock()) {
    Matrix recent(rows_, columns_, std::move(storage));
    if (recent.is_dense() == matrix.is_dense() && are_equal(recent, matrix)) return recent;
  }
  rows_ = matrix.rows();
  columns_ = matrix.columns();
  storage_ = matrix.storage_;
  return matrix;
}

}  // namespace smm
