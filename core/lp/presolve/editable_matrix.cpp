#include "core/lp/presolve/editable_matrix.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "core/lp/presolve/tolerances.hpp"

namespace smm {

EditableMatrix::EditableMatrix(const Matrix& sizes, Arena& arena)
    : entries_(arena.take<Entry>(sizes.values().size())),
      heads_{arena.take<Head>(sizes.rows()), arena.take<Head>(sizes.columns())} {}

void EditableMatrix::load(const RowSource& source) {
  for (const std::span<Head> heads : heads_) std::ranges::fill(heads, Head{-1, 0});
  count_ = used_ = 0;
  first_free_ = -1;
  for (int i = 0; i < source.rows(); ++i) {
    const Line line = source.row(i);
    for (std::size_t k = 0; k < line.values.size(); ++k) {
      if (line.values[k] != 0.0) insert(i, line.column(k), line.values[k]);
    }
  }
}

void EditableMatrix::insert(int row, int column, double value) {
  assert(room() > 0);
  const int at =
      first_free_ < 0 ? used_++ : std::exchange(first_free_, entries_[first_free_].next[0]);
  Entry& entry = entries_[at] = {value, {row, column}, {}, {-1, -1}};
  for (int axis = 0; axis < 2; ++axis) {
    Head& head = heads_[axis][entry.index[axis]];
    entry.next[axis] = head.first;
    if (head.first >= 0) entries_[head.first].previous[axis] = at;
    head = {at, head.size + 1};
  }
  ++count_;
  work_ += 15.0;
}

void EditableMatrix::erase(int at) {
  Entry& entry = entries_[at];
  for (int axis = 0; axis < 2; ++axis) {
    Head& head = heads_[axis][entry.index[axis]];
    const int previous = entry.previous[axis];
    (previous >= 0 ? entries_[previous].next[axis] : head.first) = entry.next[axis];
    if (entry.next[axis] >= 0) entries_[entry.next[axis]].previous[axis] = previous;
    --head.size;
  }
  entry.next[0] = std::exchange(first_free_, at);
  --count_;
  work_ += 15.0;
}

void EditableMatrix::remove_row(int row) {
  while (heads_[0][row].first >= 0) erase(heads_[0][row].first);
  heads_[0][row].size = -1;
}

void EditableMatrix::remove_column(int column) {
  while (heads_[1][column].first >= 0) erase(heads_[1][column].first);
  heads_[1][column].size = -1;
}

int EditableMatrix::find(int row, int column) {
  const int axis = row_size(row) <= column_size(column) ? 0 : 1;
  const int wanted[] = {row, column};
  int at = visit(heads_[axis][wanted[axis]]);
  while (at >= 0 && entries_[at].index[1 - axis] != wanted[1 - axis]) at = entries_[at].next[axis];
  return at;
}

void EditableMatrix::add_to_row(int row, double factor, const Line& line) {
  for (std::size_t k = 0; k < line.values.size(); ++k) {
    const double change = factor * line.values[k];
    const int at = find(row, line.columns[k]);
    if (at < 0) {
      if (change != 0.0) insert(row, line.columns[k], change);
    } else if (std::abs(entries_[at].value += change) <= presolve::kCancelled * std::abs(change)) {
      erase(at);
    }
  }
}

}  // namespace smm
