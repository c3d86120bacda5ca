// The start of an elimination: the singletons, which need no arithmetic on other columns, and the
// kernel that they leave. The rest is in markowitz.cpp.
#include <algorithm>
#include <cmath>

#include "core/simplex/markowitz.hpp"
#include "core/simplex/tolerances.hpp"
#include "core/support/memory.hpp"

namespace smm {
namespace {

// A line that outgrows its room moves and doubles it, so its old places add up to less than twice
// its last; and the dense part needs a place of its own.
constexpr std::size_t kRoomPerFill = 4;
constexpr int kSpareEntries = 4;

// The singletons take most of a large basis, and few of the other lines move.
std::size_t pool_room(const FactorRoom& room, std::size_t lines) {
  return room.entries + kSpareEntries * lines + kRoomPerFill * room.fill +
         spare_entries((kRoomPerFill - 1) * room.entries);
}

}  // namespace

Markowitz::Markowitz(const FactorRoom& room, Arena& arena)
    : rows_(arena.take<Slice>(room.rows)),
      columns_(arena.take<Slice>(room.columns)),
      row_pool_(pool_room(room, room.rows), arena, false),
      column_pool_(pool_room(room, room.columns), arena),
      largest_(arena.take<double>(room.columns)),
      marks_(arena.take<int>(room.rows)),
      stack_(arena.take<int>(std::max(room.rows, room.columns) + 1)),
      met_(arena.take<char>(room.rows)),
      dense_rows_(arena.take<int>(room.rows)),
      dense_columns_(arena.take<int>(room.columns)),
      pivots_(arena.take<Pivot>(room.columns)),
      lower_(room.entries + room.fill / 2 + room.rows, arena),
      upper_(room.entries + room.fill / 2 + room.columns, arena) {
  const auto buckets = [&](int lines) -> Buckets {
    return {arena.take<int>(stack_.size() + 1).data(), arena.take<int>(lines).data(),
            arena.take<int>(lines).data()};
  };
  row_buckets_ = buckets(room.rows);
  column_buckets_ = buckets(room.columns);
}

void Markowitz::begin(const CompressedLines& matrix, std::span<const int> columns,
                      std::span<const char> is_open, double threshold) {
  matrix_ = &matrix;
  offered_ = columns;
  is_open_ = is_open;
  threshold_ = threshold;
  pivot_count_ = lower_end_ = upper_end_ = 0;
  is_dense_ = false;
  work_ = 0.0;
  list_rows();
  take_singletons();
  singletons_ = pivot_count_;
  load_kernel();
}

// Meanwhile a row's `room` is the length of its pattern, and `count` how much of that is left.
void Markowitz::list_rows() {
  const int columns = static_cast<int>(offered_.size());
  for (std::size_t i = 0; i < is_open_.size(); ++i) rows_[i] = {0, is_open_[i] != 0 ? 0 : -1, 0};
  for (int c = 0; c < columns; ++c) {
    const Line line = offered(c);
    int count = 0;
    for (const int i : std::span(line.columns, line.values.size())) {
      count += is_open_[i];
      rows_[i].count += is_open_[i];
    }
    columns_[c].count = count;
    work_ += 6.0 * static_cast<double>(line.values.size());
  }
  int end = 0;
  for (Slice& row : rows_.first(is_open_.size())) {
    row.begin = end;
    end += std::max(row.count, 0);
  }
  row_pool_.make_room(0, end);
  for (int c = 0; c < columns; ++c) {
    const Line line = offered(c);
    for (const int i : std::span(line.columns, line.values.size())) {
      if (is_open_[i] != 0) row_pool_.indices[rows_[i].begin + rows_[i].room++] = c;
    }
  }
}

// Those of columns come first: they put nothing into L. Taking one kind makes none of the other.
void Markowitz::take_singletons() {
  int top = 0;
  for (int c = 0; c < static_cast<int>(offered_.size()); ++c) {
    if (columns_[c].count == 1) stack_[top++] = c;
  }
  for (int next = 0; next < top; ++next) {
    const int c = stack_[next];
    if (columns_[c].count != 1) continue;
    const Line line = offered(c);
    int k = 0;
    while (rows_[line.columns[k]].count < 0) ++k;
    if (std::abs(line.values[k]) < kLeastFactorPivot) continue;
    const Slice row = rows_[line.columns[k]];
    finish_pivot(line.columns[k], c, line.values[k]);
    for (const int other : std::span(row_pool_.indices + row.begin, row.room)) {
      if (--columns_[other].count == 1) stack_[top++] = other;
    }
  }

  top = 0;
  for (int i = 0; i < static_cast<int>(is_open_.size()); ++i) {
    if (rows_[i].count == 1) stack_[top++] = i;
  }
  for (int next = 0; next < top; ++next) {
    const int i = stack_[next];
    if (rows_[i].count != 1) continue;
    const int* column = row_pool_.indices + rows_[i].begin;
    while (columns_[*column].count < 0) ++column;
    const int first = lower_end_;
    pivot_on_singleton(i, *column);
    for (const int other : std::span(lower_.indices + first, lower_.indices + lower_end_)) {
      if (--rows_[other].count == 1) stack_[top++] = other;
    }
  }
}

// No other column changes, so no threshold is needed to keep their entries from growing.
void Markowitz::pivot_on_singleton(int row, int column) {
  const Line line = offered(column);
  const int size = static_cast<int>(line.values.size());
  const double pivot =
      line.values[std::find(line.columns, line.columns + size, row) - line.columns];
  if (std::abs(pivot) < kLeastFactorPivot) return;
  lower_.make_room(lower_end_, size);
  for (int k = 0; k < size; ++k) {
    const int i = line.columns[k];
    if (i == row || rows_[i].count < 0) continue;
    lower_.indices[lower_end_] = i;
    lower_.values[lower_end_++] = line.values[k] / pivot;
  }
  finish_pivot(row, column, pivot);
}

void Markowitz::load_kernel() {
  const int columns = static_cast<int>(offered_.size());
  const int rows = static_cast<int>(is_open_.size());
  rows_left_ = columns_left_ = row_pool_end_ = column_pool_end_ = 0;
  entries_left_ = 0;
  for (int i = 0; i < rows; ++i) {
    Slice& row = rows_[i];
    if (row.count < 0) continue;
    row = {row_pool_end_, 0, row.count + kSpareEntries};
    row_pool_end_ += row.room;
    marks_[i] = -1;
    dense_rows_[rows_left_++] = i;
  }
  for (int c = 0; c < columns; ++c) {
    if (columns_[c].count >= 0) dense_columns_[columns_left_++] = c;
  }
  longest_ = std::max(rows_left_, columns_left_);
  row_buckets_.clear(longest_);
  column_buckets_.clear(longest_);
  row_pool_.make_room(0, row_pool_end_);

  for (const int c : dense_columns_.first(columns_left_)) {
    Slice& column = columns_[c];
    column = {column_pool_end_, 0, column.count + kSpareEntries};
    column_pool_.make_room(column_pool_end_, column.room);
    column_pool_end_ += column.room;
    const Line line = offered(c);
    for (std::size_t k = 0; k < line.values.size(); ++k) {
      Slice& row = rows_[line.columns[k]];
      if (row.count < 0) continue;
      row_pool_.indices[row.begin + row.count++] = c;
      column_pool_.indices[column.begin + column.count] = line.columns[k];
      column_pool_.values[column.begin + column.count++] = line.values[k];
    }
    largest_[c] = -1.0;
    column_buckets_.insert(c, column.count);
    entries_left_ += column.count;
  }
  for (const int i : dense_rows_.first(rows_left_)) row_buckets_.insert(i, rows_[i].count);
}

}  // namespace smm
