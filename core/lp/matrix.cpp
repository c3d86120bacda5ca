#include "smm/matrix.hpp"

#include <fmt/core.h>

#include <numeric>
#include <utility>

#include "smm/error.hpp"

namespace smm {
namespace {

void require_shape(int rows, int columns) {
  if (rows < 0 || columns < 0) {
    throw Error(fmt::format("a matrix cannot have {} rows and {} columns", rows, columns));
  }
}

// A stable counting sort, so that building a matrix takes linear time.
std::vector<Matrix::Entry> sorted_by(std::span<const Matrix::Entry> entries,
                                     int Matrix::Entry::*key, int key_count) {
  std::vector<std::size_t> next(static_cast<std::size_t>(key_count) + 1);
  for (const Matrix::Entry& entry : entries) ++next[entry.*key + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Matrix::Entry> sorted(entries.size());
  for (const Matrix::Entry& entry : entries) sorted[next[entry.*key]++] = entry;
  return sorted;
}

}  // namespace

Matrix Matrix::dense(int rows, int columns, std::vector<double> values) {
  require_shape(rows, columns);
  const std::size_t size = static_cast<std::size_t>(rows) * static_cast<std::size_t>(columns);
  if (values.size() != size) {
    throw Error(fmt::format("a dense {} x {} matrix needs {} values, not {}", rows, columns, size,
                            values.size()));
  }
  Matrix matrix;
  matrix.rows_ = rows;
  matrix.columns_ = columns;
  matrix.values_ = std::move(values);
  return matrix;
}

Matrix Matrix::sparse(int rows, int columns, std::span<const Entry> entries) {
  require_shape(rows, columns);
  for (const Entry& entry : entries) {
    if (entry.row < 0 || entry.row >= rows || entry.column < 0 || entry.column >= columns) {
      throw Error(fmt::format("entry ({}, {}) lies outside a {} x {} matrix", entry.row,
                              entry.column, rows, columns));
    }
  }
  Matrix matrix;
  matrix.rows_ = rows;
  matrix.columns_ = columns;
  matrix.starts_.assign(static_cast<std::size_t>(rows) + 1, 0);
  matrix.values_.reserve(entries.size());
  matrix.indices_.reserve(entries.size());
  int last_row = -1;
  for (const Entry& entry :
       sorted_by(sorted_by(entries, &Entry::column, columns), &Entry::row, rows)) {
    if (entry.row == last_row && entry.column == matrix.indices_.back()) {
      matrix.values_.back() += entry.value;
      continue;
    }
    last_row = entry.row;
    matrix.values_.push_back(entry.value);
    matrix.indices_.push_back(entry.column);
    ++matrix.starts_[entry.row + 1];
  }
  std::partial_sum(matrix.starts_.begin(), matrix.starts_.end(), matrix.starts_.begin());
  return matrix;
}

}  // namespace smm
