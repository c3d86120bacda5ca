#pragma once

#include <cstdint>
#include <span>

#include "core/lp/sparse_lines.hpp"

namespace smm {

/// What presolve has done, with enough of the matrix to undo it on a basis and its duals.
///
/// Invariant while undoing: the rows and columns that were alive after a record have their sides
/// and reduced costs; a row's is its dual. Rows that are not alive are basic.
class UndoLog {
 public:
  enum class Kind : std::int8_t {
    /// The column rests on `side`. Keeps its cost and entries.
    fixed_column,
    /// The row, of one entry, has become bounds of the column: the lower if `gave_lower`, and so
    /// on.
    bound_row,
    /// Likewise, it was `pivot` times the row that `column` names, and has become sides of that.
    parallel_row,
    /// The row is at `side` only if all its columns are at one end. Keeps its entries.
    forcing_row,
    /// The column has been solved from the row, which is at `side` and now stands for the column's
    /// bounds. Keeps the column's cost and its entries in the other rows.
    substitution,
  };
  struct Record {
    Kind kind;
    std::int8_t side = 0;  ///< 0 where both sides are the same, and the dual's sign decides.
    bool gave_lower = false;
    bool gave_upper = false;
    int row = -1;
    int column = -1;
    double pivot = 0.0;
    double cost = 0.0;
    Extent entries = {};
  };
  /// Of the original problem.
  struct Solution {
    std::span<std::int8_t> column_sides;
    std::span<std::int8_t> row_sides;
    std::span<double> reduced_costs;
    std::span<double> duals;
  };

  UndoLog(const Matrix& sizes, Arena& arena);

  void clear() { count_ = entries_.count = 0; }
  /// Whether there is room for a record of any row, and of all its columns.
  bool has_room() const { return entries_.count < entry_limit_; }
  void add(const Record& record) {
    records_[count_] = record;
    records_[count_++].entries = {entries_.count, entries_.count};
  }
  /// To the last record.
  void add_entry(int index, double value) {
    entries_.push(index, value);
    ++records_[count_ - 1].entries.end;
  }

  void undo(const Solution& solution) const;

 private:
  double reduced_cost(const Record& record, const Solution& solution) const;
  void undo_forcing_row(const Record& record, const Solution& solution) const;

  std::span<Record> records_;
  int count_ = 0;
  int entry_limit_;
  PackedVector entries_;
};

}  // namespace smm
