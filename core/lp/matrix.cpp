#include "smm/matrix.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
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

struct Matrix::Storage {
  std::vector<double> values;
  std::vector<std::size_t> starts;  // Empty if it is dense.
  std::vector<int> indices;
};

Matrix::Matrix(int rows, int columns, std::shared_ptr<Storage> storage)
    : rows_(rows), columns_(columns), storage_(std::move(storage)) {
  if (!storage_) return;
  values_ = storage_->values;
  starts_ = storage_->starts.empty() ? nullptr : storage_->starts.data();
  indices_ = storage_->indices.data();
}

Matrix::Matrix(const Matrix& other)
    : Matrix(other.rows_, other.columns_,
             other.storage_ ? std::make_shared<Storage>(*other.storage_) : nullptr) {}

void Matrix::swap(Matrix& other) noexcept {
  std::swap(rows_, other.rows_);
  std::swap(columns_, other.columns_);
  std::swap(storage_, other.storage_);
  std::swap(values_, other.values_);
  std::swap(starts_, other.starts_);
  std::swap(indices_, other.indices_);
}

std::span<double> Matrix::values() {
  if (storage_.use_count() > 1) *this = Matrix(*this);
  // Another thread may have read the storage just before it let go.
  std::atomic_thread_fence(std::memory_order_acquire);
  return values_;
}

Matrix Matrix::dense(int rows, int columns, std::vector<double> values) {
  require_shape(rows, columns);
  const std::size_t size = static_cast<std::size_t>(rows) * static_cast<std::size_t>(columns);
  if (values.size() != size) {
    throw Error(fmt::format("a dense {} x {} matrix needs {} values, not {}", rows, columns, size,
                            values.size()));
  }
  return {rows, columns, std::make_shared<Storage>(Storage{std::move(values), {}, {}})};
}

Matrix Matrix::sparse(int rows, int columns, std::span<const Entry> entries) {
  require_shape(rows, columns);
  for (const Entry& entry : entries) {
    if (entry.row < 0 || entry.row >= rows || entry.column < 0 || entry.column >= columns) {
      throw Error(fmt::format("entry ({}, {}) lies outside a {} x {} matrix", entry.row,
                              entry.column, rows, columns));
    }
  }
  Storage stored;
  stored.starts.assign(static_cast<std::size_t>(rows) + 1, 0);
  stored.values.reserve(entries.size());
  stored.indices.reserve(entries.size());
  int last_row = -1;
  for (const Entry& entry :
       sorted_by(sorted_by(entries, &Entry::column, columns), &Entry::row, rows)) {
    if (entry.row == last_row && entry.column == stored.indices.back()) {
      stored.values.back() += entry.value;
      continue;
    }
    last_row = entry.row;
    stored.values.push_back(entry.value);
    stored.indices.push_back(entry.column);
    ++stored.starts[entry.row + 1];
  }
  std::partial_sum(stored.starts.begin(), stored.starts.end(), stored.starts.begin());
  return {rows, columns, std::make_shared<Storage>(std::move(stored))};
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
  return {
      rows, columns,
      std::make_shared<Storage>(Storage{std::move(values), std::move(starts), std::move(indices)})};
}

}  // namespace smm
