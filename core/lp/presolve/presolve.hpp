#pragma once

#include <cstdint>
#include <span>

#include "core/lp/lp_view.hpp"
#include "core/lp/presolve/editable_matrix.hpp"
#include "core/lp/presolve/undo_log.hpp"
#include "core/support/budget.hpp"

namespace smm {

/// Takes out of a problem what the walk need not see, and turns a basis of the rest into one of the
/// whole. It proves nothing: the walk finishes on the original problem, so a flaw here costs steps.
/// Where a reduction would show that there is no optimum, it is left out, for the walk to find.
///
/// Invariant: the rows and columns that are alive, with the sides and costs held here, make a
/// problem whose optimal bases the log extends to optimal bases of the original.
class Presolve {
 public:
  /// Any problem that is begun must have this matrix's sizes.
  Presolve(const Matrix& matrix, Arena& arena);

  static double bytes_needed(const Matrix& matrix);

  void begin(const LpView& problem);
  /// False if the budget ran out; the next call goes on from there.
  bool run(Budget& budget);
  /// Whether enough has gone to pay for a second set-up.
  bool is_worthwhile() const;
  /// Ends the reductions. What is left is minimised, and valid until the next `begin`.
  LpView reduced();

  /// Room for the sides (-1, 0 or 1) and the reduced costs of the reduced problem's columns and
  /// then rows.
  std::span<std::int8_t> reduced_sides() { return reduced_sides_; }
  std::span<double> reduced_costs() { return reduced_costs_; }
  /// From those, the sides of the original's.
  void restore_basis(std::span<std::int8_t> columns, std::span<std::int8_t> rows);
  double take_work() { return matrix_.take_work(); }

 private:
  // The least and the most that a row can be, less so many infinite terms.
  struct Activity {
    double least = 0.0;
    double most = 0.0;
    int least_infinite = 0;
    int most_infinite = 0;
  };

  struct Implied {
    bool both() const { return lower && upper; }

    bool lower;
    bool upper;
  };

  void touch_row(int row);
  void touch_column(int column);
  void touch_rows_of(int column);
  void touch_columns_of(int row);
  const Activity& activity(int row);

  void reduce_row(int row);
  void drop_row(int row);
  bool bound_column_by(int row);
  bool take_sides(UndoLog::Record record, double& lower, double& upper);
  void force_row(int row, bool to_lower);
  void substitute_doubleton(int row);
  std::uint64_t hash_row(int row);
  void merge_if_parallel(int row, int kept);
  void merge_parallel_rows();

  void reduce_column(int column);
  void fix_column(int column, std::int8_t side);
  bool fix_if_dominated(int column);
  Implied implied_bounds(int column);
  void reduce_singleton(int column);
  void substitute_free(int column);
  void substitute(int row, int column, double pivot, std::int8_t side, bool is_free);

  EditableMatrix matrix_;
  UndoLog log_;
  std::span<double> cost_;
  std::span<double> lower_;
  std::span<double> upper_;
  std::span<double> row_lower_;
  std::span<double> row_upper_;
  std::span<Activity> activities_;
  std::span<char> knows_activity_;

  // Rows and columns that something has changed around, as flags and as a ring. Columns come first.
  std::span<char> is_waiting_;
  std::span<int> ring_;
  int ring_begin_ = 0;
  int waiting_ = 0;
  int stage_ = 0;  // Substitutions that fill in wait for the later stages.
  double work_left_ = 0.0;
  double offset_ = 0.0;

  std::span<int> new_numbers_;
  CompressedLines reduced_rows_;
  std::span<std::int8_t> reduced_sides_;
  std::span<double> reduced_costs_;
  std::span<double> multipliers_;  // Of the columns and then the rows.
  std::span<std::uint64_t> hashes_;
  PackedVector pivot_row_;
  PackedVector pivot_column_;
};

}  // namespace smm
