#pragma once

#include <span>

#include "core/support/arena.hpp"
#include "core/support/budget.hpp"
#include "core/support/long_float.hpp"

namespace smm {

/// A sparse LU factorisation in LongFloat, of a matrix of any shape and rank. It has no updates: it
/// serves a few steps, and must be simple enough to trust.
///
/// Invariant, after `factorise`: in the row of pivot p, the entries in the columns of earlier
/// pivots are L's, and the others U's. Lines without a pivot count as absent.
class PreciseLu {
 public:
  enum class End { done, out_of_room, out_of_budget };

  static double bytes_needed(int most_rows, int columns, std::size_t most_entries);
  PreciseLu(int most_rows, int columns, std::size_t most_entries, Arena& arena);

  /// Begins an empty matrix.
  void clear(int rows);
  void add(int row, int column, const LongFloat& value);
  End factorise(Budget& budget);
  bool has_pivot_in_row(int row) const { return rows_[row].pivot != kNone; }
  bool has_pivot_in_column(int column) const { return columns_[column].pivot != kNone; }

  /// Both spoil their input, and write only at the lines that have a pivot.
  void solve(std::span<LongFloat> by_row, std::span<LongFloat> by_column) const;
  void solve_transposed(std::span<LongFloat> by_column, std::span<LongFloat> by_row) const;
  std::size_t entries() const { return used_; }

 private:
  static constexpr int kNone = INT32_MAX;

  struct Entry {
    LongFloat value;  // A pivot's is inverted.
    int row;
    int column;
    int next_in_row;
    int next_in_column;
  };
  struct Line {
    int first = kNone;
    int count = 0;      // Of entries in lines that have no pivot yet.
    int pivot = kNone;  // Its place in the order.
  };

  int choose_pivot();
  int best_in_column(int column) const;
  double eliminate(int pivot);
  template <typename Visit>
  void for_each_in_row(int row, const Visit& visit) const {
    for (int e = rows_[row].first; e != kNone; e = entries_[e].next_in_row) visit(e, entries_[e]);
  }

  Arena& arena_;
  std::size_t most_entries_;
  std::span<Entry> entries_;  // On a large problem it grows towards that limit.
  std::span<Line> rows_;
  std::span<Line> columns_;
  std::span<int> pivots_;        // Their entries, in order.
  std::span<int> open_columns_;  // That may yet get a pivot.
  std::span<int> lone_rows_;     // That have come down to one entry.
  std::span<int> places_;        // By column: the entry of the row in hand.
  std::size_t used_ = 0;
  int row_count_ = 0;
  int rank_ = 0;
  int open_count_ = 0;
  int cursor_ = 0;  // In the open columns.
  int lone_count_ = 0;
  bool is_full_ = false;
};

}  // namespace smm
