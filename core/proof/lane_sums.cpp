#include "core/proof/lane_sums.hpp"

#include <algorithm>

namespace smm {
namespace {

AlignedVector error_shares(const Matrix& lines) {
  AlignedVector shares(padded(lines.rows()));
  for (int k = 0; k < lines.rows(); ++k)
    shares[k] = proof::kRounding * static_cast<double>(lines.row(k).values.size());
  return shares;
}

}  // namespace

MatrixLines::MatrixLines(const Matrix& matrix) {
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      if (row.values[k] != 0.0) entries.push_back({i, row.column(k), row.values[k]});
    }
  }
  rows = Matrix::sparse(matrix.rows(), matrix.columns(), entries);
  for (Matrix::Entry& entry : entries) std::swap(entry.row, entry.column);
  columns = Matrix::sparse(matrix.columns(), matrix.rows(), entries);
  row_errors = error_shares(rows);
  column_errors = error_shares(columns);
}

LaneSums::LaneSums(int rows, int columns)
    : scratch_(lane_start(padded(std::max(rows, columns)))),
      activities_(rows),
      row_terms_(rows),
      products_(columns),
      column_terms_(columns),
      row_errors_(padded(rows)),
      column_errors_(padded(columns)) {}

void LaneSums::take(const MatrixLines& lines, const PerLane<double*>& x,
                    const PerLane<double*>& duals) {
  kernels_.multiply(lines.rows, x, scratch_.data(), activities_.all(), row_terms_.all());
  kernels_.multiply(lines.columns, duals, scratch_.data(), products_.all(), column_terms_.all());
}

ProofSums LaneSums::of_lane(const MatrixLines& lines, int lane) {
  const int rows = padded(lines.rows.rows());
  const int columns = padded(lines.rows.columns());
  kernels_.multiply_each(lines.row_errors.data(), row_terms_[lane], rows, row_errors_.data());
  kernels_.multiply_each(lines.column_errors.data(), column_terms_[lane], columns,
                         column_errors_.data());
  const std::size_t size = column_errors_.size();
  return {{activities_[lane], row_terms_[lane], row_errors_.data()},
          {{products_[lane], size}, column_errors_, {column_terms_[lane], size}}};
}

}  // namespace smm
