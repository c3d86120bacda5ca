// Building and updating the factors. The solves are in sparse_lu_solves.cpp.
#include "core/simplex/sparse_lu.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/support/memory.hpp"

namespace smm {
namespace {

constexpr int kSpareInRow = 2;

// Rounding gathers with the updates, however cheap they are.
int most_updates(int rows) { return std::min(100 + rows / 8, SparseLu::kMostUpdates); }

// Beyond the factors, there is always this much room for updates.
std::size_t least_update_room(int rows) { return 8 * (rows + std::size_t{64}); }

std::size_t update_room(const FactorRoom& room) {
  const std::size_t least = least_update_room(room.rows);
  return least + spare_entries(room.entries + least);
}

}  // namespace

SparseLu::SparseLu(const FactorRoom& room, Arena& arena)
    : elimination_(room, arena),
      most_updates_(most_updates(room.rows)),
      pivot_columns_(arena.take<int>(room.rows)),
      pivot_of_row_(arena.take<int>(room.rows)),
      row_of_(arena.take<int>(room.rows)),
      pivot_of_position_(arena.take<int>(room.rows)),
      position_of_(arena.take<int>(room.rows + most_updates_)),
      pivot_of_offered_(arena.take<int>(room.columns)),
      inverse_diagonal_(arena.take<double>(position_of_.size())),
      lower_(room.entries + spare_entries(room.entries) + room.fill, arena),
      lower_columns_(arena.take<Extent>(room.rows)),
      lower_rows_(arena.take<Extent>(room.rows)),
      upper_(room.entries + room.fill / 2 + update_room(room), arena),
      upper_columns_(arena.take<Extent>(position_of_.size())),
      upper_by_rows_(3 * upper_.room(), arena),
      upper_rows_(arena.take<Extent>(position_of_.size())),
      row_limits_(arena.take<int>(position_of_.size())),
      eta_rows_(arena.take<Extent>(most_updates_)),
      killed_(arena.take<int>(most_updates_)),
      x_(arena.filled<double>(position_of_.size())),
      pairs_(arena.filled(position_of_.size(), Pair{})),
      marks_(arena.filled<std::uint64_t>(position_of_.size() / 64 + 1)),
      spike_(position_of_.size(), arena),
      eta_(position_of_.size(), arena) {}

void SparseLu::begin(const CompressedLines& matrix, std::span<const int> columns,
                     std::span<const char> is_open, double threshold) {
  matrix_ = &matrix;
  offered_ = columns;
  is_open_ = is_open;
  size_ = end_ = static_cast<int>(is_open.size());
  threshold_ = threshold;
  is_paused_ = false;
}

bool SparseLu::finish(Budget& budget) {
  // A pool that cannot grow throws in the middle of a pivot, so the next call begins anew.
  if (!std::exchange(is_paused_, false))
    elimination_.begin(*matrix_, offered_, is_open_, threshold_);
  is_paused_ = !elimination_.run(budget);
  if (is_paused_) return false;
  number_pivots();
  build_lower();
  build_upper();
  const int lower_entries = size_ > 0 ? lower_columns_[size_ - 1].end : 0;
  factor_work_ = elimination_.work() + 20.0 * size_ + 6.0 * (lower_entries + upper_end_);
  work_ += factor_work_;
  wear_ = 0.0;
  update_entries_ = eta_entries_ = 0;
  is_full_ = false;
  return true;
}

// Unit vectors that were offered, then the elimination's pivots, then unit vectors for the rest.
void SparseLu::number_pivots() {
  int count = 0;
  const auto add_pivot = [&](int row, int column, double value) {
    pivot_of_row_[row] = count;
    pivot_columns_[row] = column;
    row_of_[count] = row;
    inverse_diagonal_[count++] = 1.0 / value;
  };
  for (int i = 0; i < size_; ++i) {
    pivot_of_row_[i] = -1;
    if (is_open_[i] == 0) add_pivot(i, -1, 1.0);
  }
  units_ = count;
  std::fill_n(pivot_of_offered_.begin(), offered_.size(), -1);
  for (const Markowitz::Pivot& pivot : elimination_.pivots()) {
    pivot_of_offered_[pivot.column] = count;
    add_pivot(pivot.row, offered_[pivot.column], pivot.value);
  }
  for (int i = 0; count < size_; ++i) {
    if (pivot_of_row_[i] < 0) add_pivot(i, -1, 1.0);
  }
}

void SparseLu::build_lower() {
  const std::span<const Markowitz::Pivot> pivots = elimination_.pivots();
  const EntryPool& found = elimination_.lower();
  const int entries = pivots.empty() ? 0 : pivots.back().lower_end;
  lower_.make_room(0, 2 * static_cast<std::size_t>(entries));
  lower_begin_ = size_;
  for (int k = 0, begin = 0; k < size_; ++k) {
    const bool is_found = k >= units_ && k - units_ < std::ssize(pivots);
    lower_columns_[k] = {begin, is_found ? pivots[k - units_].lower_end : begin};
    lower_rows_[k] = {0, 0};
    begin = lower_columns_[k].end;
    if (begin > 0) lower_begin_ = std::min(lower_begin_, k);
  }
  for (int e = 0; e < entries; ++e) {
    lower_.indices[e] = pivot_of_row_[found.indices[e]];
    lower_.values[e] = found.values[e];
    ++lower_rows_[lower_.indices[e]].end;
  }
  for (int k = lower_begin_, begin = entries; k < size_; ++k)
    begin += std::exchange(lower_rows_[k], {begin, begin}).end;
  for (int k = lower_begin_; k < size_; ++k) {
    for (int e = lower_columns_[k].begin; e < lower_columns_[k].end; ++e) {
      const int place = lower_rows_[lower_.indices[e]].end++;
      lower_.indices[place] = k;
      lower_.values[place] = lower_.values[e];
    }
  }
}

void SparseLu::build_upper() {
  const std::span<const Markowitz::Pivot> pivots = elimination_.pivots();
  const EntryPool& found = elimination_.upper();
  const int entries = pivots.empty() ? 0 : pivots.back().upper_end;
  const int kernel_begin = units_ + elimination_.singletons();
  std::fill_n(upper_columns_.begin(), size_, Extent{0, 0});
  std::fill_n(upper_rows_.begin(), size_, Extent{0, 0});
  for (int e = 0; e < entries; ++e) {
    if (const int k = pivot_of_offered_[found.indices[e]]; k >= 0) ++upper_columns_[k].end;
  }

  // Above the kernel, a column of U is the matrix's own. Its part in the kernel follows.
  upper_end_ = 0;
  for (int k = units_; k < units_ + std::ssize(pivots); ++k) {
    const Line line = (*matrix_)[pivot_columns_[row_of_[k]]];
    const int in_kernel = upper_columns_[k].end;
    upper_.make_room(upper_end_, line.values.size() + in_kernel + 1);
    const int begin = upper_end_;
    const int above = std::min(k, kernel_begin);
    for (std::size_t e = 0; e < line.values.size(); ++e) {
      const int pivot = pivot_of_row_[line.columns[e]];
      upper_.indices[upper_end_] = pivot;
      upper_.values[upper_end_] = line.values[e];
      upper_end_ += pivot < above ? 1 : 0;
    }
    upper_columns_[k] = {begin, upper_end_};
    upper_end_ += in_kernel;
  }
  for (int p = elimination_.singletons(), e = 0; p < std::ssize(pivots); ++p) {
    for (; e < pivots[p].upper_end; ++e) {
      const int k = pivot_of_offered_[found.indices[e]];
      if (k < 0) continue;
      upper_.indices[upper_columns_[k].end] = units_ + p;
      upper_.values[upper_columns_[k].end++] = found.values[e];
    }
  }
  upper_.make_room(upper_end_, least_update_room(size_));

  for (int e = 0; e < upper_end_; ++e) ++upper_rows_[upper_.indices[e]].end;
  rows_end_ = 0;
  for (int k = 0; k < size_; ++k) {
    rows_end_ += std::exchange(upper_rows_[k], {rows_end_, rows_end_}).end + kSpareInRow;
    row_limits_[k] = rows_end_;
  }
  // With less, an update would have to allocate, or each would call for new factors.
  upper_by_rows_.make_room(0, rows_end_ + 2 * (upper_end_ + least_update_room(size_)));
  for (int k = units_; k < size_; ++k) {
    for (int e = upper_columns_[k].begin; e < upper_columns_[k].end; ++e) {
      const int place = upper_rows_[upper_.indices[e]].end++;
      upper_by_rows_.indices[place] = k;
      upper_by_rows_.values[place] = upper_.values[e];
    }
  }
}

SparseLu::Pivot SparseLu::pivot(int k) const {
  const auto line = [](const EntryPool& pool, Extent extent) {
    return Line{{pool.values + extent.begin, pool.values + extent.end},
                pool.indices + extent.begin};
  };
  return {row_of_[k],
          pivot_columns_[row_of_[k]],
          inverse_diagonal_[k],
          line(lower_, lower_rows_[k]),
          line(upper_by_rows_, upper_rows_[k]),
          lower_columns_[k].size() > 0};
}

void SparseLu::append_to_row(int pivot, int column, double value) {
  Extent& row = upper_rows_[pivot];
  EntryPool& pool = upper_by_rows_;
  if (row.end == row_limits_[pivot]) {
    const int room = 2 * row.size() + 2 * kSpareInRow;
    pool.make_room(rows_end_, room);
    std::copy_n(pool.indices + row.begin, row.size(), pool.indices + rows_end_);
    std::copy_n(pool.values + row.begin, row.size(), pool.values + rows_end_);
    row = {rows_end_, rows_end_ + row.size()};
    row_limits_[pivot] = rows_end_ += room;
  }
  pool.indices[row.end] = column;
  pool.values[row.end++] = value;
}

// With z = e_p' U^-1, row p of U less the sum of -z_k / z_p times row k is zero in every column
// that stays. In the new column it is the old diagonal times the pivot, as the determinant shows.
void SparseLu::update(int position, double pivot) {
  assert(!is_full_);
  const int old = pivot_of_position_[position];
  const int fresh = end_++;
  const double diagonal = 1.0 / inverse_diagonal_[old];

  upper_columns_[fresh].begin = upper_end_;
  for (int e = 0; e < spike_.count; ++e) {
    if (spike_.indices[e] == old) continue;
    upper_.indices[upper_end_] = spike_.indices[e];
    upper_.values[upper_end_++] = -spike_.values[e];
    append_to_row(spike_.indices[e], fresh, -spike_.values[e]);
  }
  upper_columns_[fresh].end = upper_end_;
  upper_rows_[fresh] = {0, 0};
  row_limits_[fresh] = 0;

  Extent& eta = eta_rows_[fresh - size_];
  eta.begin = upper_end_;
  for (int e = 0; e < eta_.count; ++e) {
    if (eta_.indices[e] == old) continue;
    upper_.indices[upper_end_] = eta_.indices[e];
    upper_.values[upper_end_++] = eta_.values[e] * diagonal;
  }
  eta.end = upper_end_;
  killed_[fresh - size_] = old;

  inverse_diagonal_[fresh] = -inverse_diagonal_[old] / pivot;
  inverse_diagonal_[old] = 0.0;
  position_of_[fresh] = position;
  pivot_of_position_[position] = fresh;
  update_entries_ += spike_.count + eta_.count;
  eta_entries_ += eta.size() + 4;
  work_ += 6.0 * spike_.count + eta_.count;
  // The next update may add a full row and column, and move every row of U.
  const std::size_t entries = upper_end_ + 2 * (size_ + std::size_t{1});
  is_full_ = updates() == most_updates_ || entries > upper_.room() ||
             rows_end_ + 2 * entries > upper_by_rows_.room();
}

bool SparseLu::is_worn(double price) const {
  // Wear grows with the square of the updates, so a step costs least when the two are equal.
  return is_full_ || wear_ > factor_work_ + price;
}

double SparseLu::take_work() { return std::exchange(work_, 0.0); }

}  // namespace smm
