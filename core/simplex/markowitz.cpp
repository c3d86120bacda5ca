#include "core/simplex/markowitz.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/simplex/tolerances.hpp"

namespace smm {
namespace {

// Lines that are searched once a pivot has been found. More would save little fill.
constexpr int kSearchedLines = 6;
// Rows that have only small entries stay in their buckets, and would all be tried for each pivot.
constexpr int kMostTriedRows = 2 * kSearchedLines;
// From this share of nonzeros on, vector arithmetic beats keeping the lists.
constexpr double kDenseShare = 0.5;
constexpr int kLeastDenseRows = 8;
// About a millisecond.
constexpr double kWorkPerBudgetCheck = 1e6;

}  // namespace

void Markowitz::Buckets::insert(int line, int count) {
  next[line] = first[count];
  previous[line] = -1;
  if (first[count] >= 0) previous[first[count]] = line;
  first[count] = line;
}

void Markowitz::Buckets::remove(int line, int count) {
  (previous[line] >= 0 ? next[previous[line]] : first[count]) = next[line];
  if (next[line] >= 0) previous[next[line]] = previous[line];
}

void Markowitz::finish_pivot(int row, int column, double value) {
  pivots_[pivot_count_++] = {row, column, value, lower_end_, upper_end_};
  rows_[row].count = columns_[column].count = -1;
}

bool Markowitz::run(Budget& budget) {
  double next_check = work_ + kWorkPerBudgetCheck;
  while (columns_left_ > 0 && rows_left_ > 0) {
    if (work_ > next_check) {
      if (!budget.allows_work()) return false;
      next_check = work_ + kWorkPerBudgetCheck;
    }
    if (is_dense_) {
      eliminate_dense_column();
    } else if (rows_left_ >= kLeastDenseRows &&
               static_cast<double>(entries_left_) > kDenseShare * rows_left_ * columns_left_) {
      load_dense();
    } else if (const Choice pivot = choose_pivot(); pivot.row >= 0) {
      eliminate(pivot);
    } else if (pivot.column >= 0) {
      drop_column(pivot.column);
    } else {
      break;
    }
  }
  return true;
}

double Markowitz::largest_in(int column) {
  if (largest_[column] < 0.0) {
    double largest = 0.0;
    const Slice& slice = columns_[column];
    for (const double value : std::span(column_pool_.values + slice.begin, slice.count))
      largest = std::max(largest, std::abs(value));
    largest_[column] = largest;
  }
  return largest_[column];
}

// A choice with a column but no row names a column that has vanished.
Markowitz::Choice Markowitz::choose_pivot() {
  Choice best;
  double best_fill = HUGE_VAL;
  int searched = 0;
  int rows_tried = 0;
  const auto is_enough = [&](double least_fill) {
    work_ += 20.0;
    return best.row >= 0 && (++searched >= kSearchedLines || best_fill <= least_fill);
  };
  for (int count = 1; count <= longest_; ++count) {
    const double others = count - 1.0;
    for (int c = column_buckets_.first[count]; c >= 0; c = column_buckets_.next[c]) {
      if (!(largest_in(c) >= kLeastFactorPivot)) return {-1, c};
      const double least = std::max(threshold_ * largest_[c], kLeastFactorPivot);
      for (int k = columns_[c].begin; k < columns_[c].begin + count; ++k) {
        const int i = column_pool_.indices[k];
        const double fill = others * (rows_[i].count - 1);
        if (fill < best_fill && std::abs(column_pool_.values[k]) >= least) {
          best_fill = fill;
          best = {i, c};
        }
      }
      if (is_enough(others * others)) return best;
    }
    for (int i = row_buckets_.first[count]; i >= 0 && ++rows_tried <= kMostTriedRows;
         i = row_buckets_.next[i]) {
      for (const int c : std::span(row_pool_.indices + rows_[i].begin, count)) {
        const double fill = others * (columns_[c].count - 1);
        if (fill >= best_fill) continue;
        int k = columns_[c].begin;
        while (column_pool_.indices[k] != i) ++k;
        if (std::abs(column_pool_.values[k]) >=
            std::max(threshold_ * largest_in(c), kLeastFactorPivot)) {
          best_fill = fill;
          best = {i, c};
        }
      }
      if (is_enough(others * count)) return best;
    }
  }
  return best;
}

void Markowitz::remove_from_row(int row, int column) {
  Slice& slice = rows_[row];
  int* const pattern = row_pool_.indices + slice.begin;
  --slice.count;
  *std::find(pattern, pattern + slice.count, column) = pattern[slice.count];
}

void Markowitz::add_to_row(int row, int column) {
  Slice& slice = rows_[row];
  if (slice.count == slice.room) {
    slice.room = std::min(2 * slice.room, longest_);
    row_pool_.make_room(row_pool_end_, slice.room);
    std::copy_n(row_pool_.indices + slice.begin, slice.count, row_pool_.indices + row_pool_end_);
    slice.begin = std::exchange(row_pool_end_, row_pool_end_ + slice.room);
  }
  row_pool_.indices[slice.begin + slice.count++] = column;
}

void Markowitz::drop_column(int column) {
  Slice& slice = columns_[column];
  column_buckets_.remove(column, slice.count);
  for (const int i : std::span(column_pool_.indices + slice.begin, slice.count)) {
    row_buckets_.remove(i, rows_[i].count);
    remove_from_row(i, column);
    row_buckets_.insert(i, rows_[i].count);
  }
  entries_left_ -= std::exchange(slice.count, -1);
  --columns_left_;
}

void Markowitz::eliminate(Choice pivot) {
  const Slice column = columns_[pivot.column];
  column_buckets_.remove(pivot.column, column.count);
  const int* rows = column_pool_.indices + column.begin;
  const double* values = column_pool_.values + column.begin;
  const double value = values[std::find(rows, rows + column.count, pivot.row) - rows];
  lower_.make_room(lower_end_, column.count);
  int multipliers = 0;
  for (int k = 0; k < column.count; ++k) {
    const int i = rows[k];
    row_buckets_.remove(i, rows_[i].count);
    remove_from_row(i, pivot.column);
    if (i == pivot.row) continue;
    marks_[i] = multipliers;
    met_[multipliers] = 0;
    lower_.indices[lower_end_ + multipliers] = i;
    lower_.values[lower_end_ + multipliers++] = values[k] / value;
  }
  entries_left_ -= column.count;

  const Slice row = rows_[pivot.row];
  upper_.make_room(upper_end_, row.count);
  for (int k = 0; k < row.count; ++k)
    update_column(row_pool_.indices[row.begin + k], pivot.row, multipliers);

  for (const int i : std::span(lower_.indices + lower_end_, multipliers)) {
    marks_[i] = -1;
    row_buckets_.insert(i, rows_[i].count);
  }
  lower_end_ += multipliers;
  work_ += 60.0 + 15.0 * column.count;
  --rows_left_;
  --columns_left_;
  finish_pivot(pivot.row, pivot.column, value);
}

// Moves the column's entry in the pivot row to U, and subtracts that times the multipliers.
void Markowitz::update_column(int column, int pivot_row, int multipliers) {
  Slice& slice = columns_[column];
  column_buckets_.remove(column, slice.count);
  int* rows = column_pool_.indices + slice.begin;
  double* values = column_pool_.values + slice.begin;
  const auto at = std::find(rows, rows + slice.count, pivot_row) - rows;
  const double factor = values[at];
  rows[at] = rows[--slice.count];
  values[at] = values[slice.count];
  upper_.indices[upper_end_] = column;
  upper_.values[upper_end_] = factor;
  upper_end_ += std::abs(factor) > kFactorNoise ? 1 : 0;

  const double* by = lower_.values + lower_end_;
  int fill = multipliers;
  for (int k = 0; k < slice.count; ++k) {
    const int mark = marks_[rows[k]];
    if (mark < 0) continue;
    values[k] -= factor * by[mark];
    met_[mark] = 1;
    --fill;
  }
  if (slice.count + fill > slice.room) {
    slice.room = std::min(2 * (slice.count + fill), longest_);
    column_pool_.make_room(column_pool_end_, slice.room);
    rows = column_pool_.indices + column_pool_end_;
    values = column_pool_.values + column_pool_end_;
    std::copy_n(column_pool_.indices + slice.begin, slice.count, rows);
    std::copy_n(column_pool_.values + slice.begin, slice.count, values);
    slice.begin = std::exchange(column_pool_end_, column_pool_end_ + slice.room);
  }
  for (int k = 0; k < multipliers; ++k) {
    if (std::exchange(met_[k], 0) != 0) continue;
    const int i = lower_.indices[lower_end_ + k];
    rows[slice.count] = i;
    values[slice.count++] = -factor * by[k];
    add_to_row(i, column);
  }
  entries_left_ += fill - 1;
  largest_[column] = -1.0;
  column_buckets_.insert(column, slice.count);
  work_ += 15.0 + 2.0 * (slice.count + multipliers);
}

// The shortest columns go last in the list, and so are eliminated first.
void Markowitz::load_dense() {
  is_dense_ = true;
  dense_height_ = columns_left_ = 0;
  for (int i = 0; i < static_cast<int>(is_open_.size()); ++i) {
    if (rows_[i].count < 0) continue;
    marks_[i] = dense_height_;
    dense_rows_[dense_height_++] = i;
  }
  for (int count = longest_; count > 0; --count) {
    for (int c = column_buckets_.first[count]; c >= 0; c = column_buckets_.next[c])
      dense_columns_[columns_left_++] = c;
  }
  const std::size_t height = dense_height_;
  dense_begin_ = column_pool_end_;
  column_pool_.make_room(dense_begin_, height * columns_left_);
  double* out = column_pool_.values + dense_begin_;
  std::fill_n(out, height * columns_left_, 0.0);
  for (const int c : dense_columns_.first(columns_left_)) {
    for (int k = columns_[c].begin; k < columns_[c].begin + columns_[c].count; ++k)
      out[marks_[column_pool_.indices[k]]] = column_pool_.values[k];
    out += height;
  }
}

// The last column takes its largest entry for the pivot, and that row moves out to the end.
void Markowitz::eliminate_dense_column() {
  const std::size_t height = dense_height_;
  double* const first = column_pool_.values + dense_begin_;
  double* const column = first + height * --columns_left_;
  const auto at = std::max_element(column, column + rows_left_,
                                   [](double a, double b) { return std::abs(a) < std::abs(b); }) -
                  column;
  const double pivot = column[at];
  if (!(std::abs(pivot) >= kLeastFactorPivot)) return;
  const int last = --rows_left_;
  const int row = std::exchange(dense_rows_[at], dense_rows_[last]);
  column[at] = column[last];

  lower_.make_room(lower_end_, last + 1);
  for (int k = 0; k < last; ++k) {
    column[k] /= pivot;
    lower_.indices[lower_end_] = dense_rows_[k];
    lower_.values[lower_end_] = column[k];
    lower_end_ += std::abs(column[k]) > kFactorNoise ? 1 : 0;
  }
  upper_.make_room(upper_end_, columns_left_);
  for (int c = 0; c < columns_left_; ++c) {
    double* const other = first + height * c;
    const double factor = std::exchange(other[at], other[last]);
    if (std::abs(factor) <= kFactorNoise) continue;
    upper_.indices[upper_end_] = dense_columns_[c];
    upper_.values[upper_end_++] = factor;
    kernels_.add_scaled(other, -factor, column, last);
  }
  work_ += columns_left_ * (8.0 + 0.2 * last);
  finish_pivot(row, dense_columns_[columns_left_], pivot);
}

}  // namespace smm
