#include "smm/matrix.hpp"

#include <fmt/core.h>

#include <algorithm>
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

Matrix Matrix::compressed(int columns, std::vector<std::size_t> starts, std::vector<int> indices,
                          std::vector<double> values) {
  if (starts.empty() || starts.front() != 0 || !std::ranges::is_sorted(starts) ||
      starts.back() != indices.size() || indices.size() != values.size()) {
    throw Error("the starts of the rows must rise from 0 to the number of indices and of values");
  }
  const auto rows = static_cast<int>(starts.size() - 1);
  require_shape(rows, columns);
  for (int i = 0; i < rows; ++i) {
    int last = -1;
    for (std::size_t k = starts[i]; k < starts[i + 1]; last = indices[k++]) {
      if (indices[k] > last && indices[k] < columns) continue;
      throw Error(fmt::format("the indices of row {} must rise and lie below {}, but one is {}", i,
                              columns, indices[k]));
    }
  }
  Matrix matrix;
  matrix.rows_ = rows;
  matrix.columns_ = columns;
  matrix.starts_ = std::move(starts);
  matrix.indices_ = std::move(indices);
  matrix.values_ = std::move(values);
  return matrix;
}

}  // namespace smm
