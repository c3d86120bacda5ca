#include "core/lp/shared_matrix.hpp"

#include "core/lp/scaled_lines.hpp"

namespace smm {

SharedMatrix::SharedMatrix(const Matrix& source, bool is_scaled) : matrix(share(source)) {
  if (!is_scaled) return;
  const std::size_t m = matrix.rows();
  const std::size_t n = matrix.columns();
  Arena scratch;
  const CompressedLines rows = take_lines(m, matrix.values().size(), scratch);
  const std::span<double> found = arena_.take<double>(n + m);
  find_column_scales(matrix, found, scratch.take<double>(3 * n));
  write_scaled_rows(matrix, found, true, rows);
  scales = found;
  columns = take_lines(n + m, matrix.values().size() + m, arena_);
  write_scaled_columns(matrix, rows, columns);
}

}  // namespace smm
