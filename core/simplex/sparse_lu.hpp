#pragma once

#include <cstdint>
#include <span>

#include "core/simplex/markowitz.hpp"

namespace smm {

/// The factorisation of a sparse basis B, whose columns are those of a matrix or unit vectors, with
/// Forrest-Tomlin updates.
///
/// Invariant: R L^-1 B = U, with rows and columns numbered by their pivots' order. An update kills
/// one pivot and appends a new one, with a column for U and a row for R. Entries that point to a
/// dead pivot stay, and do no harm, since its inverse diagonal is 0. A solve marks the nonzeros of
/// its vector in a bitmap and visits them in order, so its cost follows their number.
class SparseLu {
 public:
  static constexpr int kMostUpdates = 2000;

  SparseLu(const FactorRoom& room, Arena& arena);

  /// Offers columns of the matrix, and the unit vector of each row for which `is_open` is 0. They
  /// need not make a basis. All three must stay as they are until `finish` has returned true.
  void begin(const CompressedLines& matrix, std::span<const int> columns,
             std::span<const char> is_open, double threshold);
  /// False if the budget ran out; the next call goes on from there.
  bool finish(Budget& budget);
  /// For each row, the matrix's column that took its pivot, or -1 for its unit vector. These are
  /// the basis.
  std::span<const int> pivot_columns() const { return pivot_columns_.first(size_); }
  /// Says at which position of the basis each of those stands. Solves need it.
  void set_position(int row, int position) {
    position_of_[pivot_of_row_[row]] = position;
    pivot_of_position_[position] = pivot_of_row_[row];
  }

  /// One pivot of factors that have had no update. The lines are indexed by pivot.
  struct Pivot {
    int row;
    int column;  ///< As in pivot_columns.
    double inverse_diagonal;
    Line lower_row;
    Line upper_row;
    bool has_lower_column;
  };
  Pivot pivot(int k) const;

  /// Which solve this is: each kind has its own history of density.
  enum class Use { entering_column, paired_column, flips, leaving_row, other };

  /// out = B^-1 (factor * in), by position. Repeated indices add up.
  void solve(const Line& in, double factor, Use use, PackedVector& out);
  /// That of an entering column, and of a second vector for little more than the price of one. Its
  /// result is given only at the indices of `out`, in their order.
  void solve_pair(const Line& in, const Line& second, double factor, PackedVector& out,
                  std::span<double> seconds);
  /// out = B^-T (factor * in), by row.
  void solve_transposed(const Line& in, double factor, Use use, PackedVector& out);
  /// Replaces the column at the position. The last solve for the leaving row must have been of
  /// minus that position's unit vector, and the last for an entering column of minus the new one,
  /// with `pivot` its result there.
  void update(int position, double pivot);

  int updates() const { return end_ - size_; }
  /// Whether the updates have cost the solves more than a fresh start would, at this further price.
  bool is_worn(double price) const;
  /// Operations since the last call.
  double take_work();

 private:
  void number_pivots();
  void build_lower();
  void build_upper();
  void append_to_row(int pivot, int column, double value);

  using Pair = double __attribute__((vector_size(2 * sizeof(double))));

  template <bool Marks, typename Value>
  void add(Value* x, int pivot, Value amount);
  template <bool Marks, typename Value>
  void subtract(Value* x, const EntryPool& pool, Extent extent, Value factor);
  template <bool Marks, typename Value, typename Visit>
  void visit_upwards(const Value* x, int begin, int end, const Visit& visit);
  template <bool Marks, typename Value, typename Visit>
  void visit_downwards(const Value* x, int begin, int end, const Visit& visit);
  template <bool Marks, typename Value>
  void solve_to_spike(Value* x);
  template <bool Marks, typename Value>
  void keep_spike(const Value* x);
  template <bool Marks, typename Value, typename Put>
  int solve_upper(Value* x, const Put& put);
  template <bool Marks>
  void run_solve(const Line& in, double factor, Use use, PackedVector& out);
  template <bool Marks>
  void run_pair(const Line& in, const Line& second, double factor, PackedVector& out,
                double* seconds);
  template <bool Marks>
  void run_transposed(const Line& in, double factor, Use use, PackedVector& out);
  bool expects_dense(const Line& in, Use use) const;
  void note_density(Use use, int count);

  Markowitz elimination_;
  const CompressedLines* matrix_ = nullptr;
  std::span<const int> offered_;
  std::span<const char> is_open_;
  double threshold_ = 0.0;
  bool is_paused_ = false;  // The budget has stopped the elimination.
  int size_ = 0;
  int end_ = 0;  // Of the pivots, dead ones too.
  int most_updates_;
  int units_ = 0;        // The first pivots, which have no column in U.
  int lower_begin_ = 0;  // No earlier pivot has anything to do with L.

  std::span<int> pivot_columns_;
  std::span<int> pivot_of_row_;
  std::span<int> row_of_;
  std::span<int> pivot_of_position_;
  std::span<int> position_of_;
  std::span<int> pivot_of_offered_;
  std::span<double> inverse_diagonal_;

  EntryPool lower_;  // By columns, and then by rows.
  std::span<Extent> lower_columns_;
  std::span<Extent> lower_rows_;
  EntryPool upper_;  // By columns; the updates add their columns and their rows of R.
  std::span<Extent> upper_columns_;
  int upper_end_ = 0;
  EntryPool upper_by_rows_;
  std::span<Extent> upper_rows_;
  std::span<int> row_limits_;  // Where each row's room ends.
  int rows_end_ = 0;
  std::span<Extent> eta_rows_;
  std::span<int> killed_;  // By update.

  // Zero between solves.
  std::span<double> x_;
  std::span<Pair> pairs_;
  std::span<std::uint64_t> marks_;
  PackedVector spike_;
  PackedVector eta_;
  double densities_[5] = {};

  double work_ = 0.0;
  double factor_work_ = 0.0;
  double wear_ = 0.0;
  std::int64_t update_entries_ = 0;
  std::int64_t eta_entries_ = 0;
  bool is_full_ = false;
};

}  // namespace smm
