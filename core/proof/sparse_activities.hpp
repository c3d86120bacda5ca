#pragma once

#include <span>

#include "core/support/arena.hpp"
#include "smm/matrix.hpp"

namespace smm {

/// The value of each row of a sparse matrix at a point that moves. Where few columns have moved, it
/// sums only their rows again. Each sum is taken whole, so no error gathers.
///
/// Invariant: while has_values_, the three arrays are those of point_.
class SparseActivities {
 public:
  SparseActivities(const Matrix& matrix, Arena& arena);

  /// To be called whenever the matrix's values change.
  void forget() { has_values_ = false; }
  void move_to(std::span<const double> x);

  /// By row: the sums, the sums of their terms' magnitudes, and bounds on their round-off.
  std::span<const double> values() const { return values_; }
  std::span<const double> terms() const { return terms_; }
  std::span<const double> errors() const { return errors_; }

 private:
  bool move_few(std::span<const double> x);
  void list_rows_by_column();
  void sum(int row);

  const Matrix& matrix_;
  std::span<double> point_;
  std::span<double> values_;
  std::span<double> terms_;
  std::span<double> errors_;
  // The pattern by columns, which is listed when it is first needed.
  std::span<std::size_t> starts_;
  std::span<int> rows_;
  std::span<int> moved_;      // Scratch: columns.
  std::span<char> is_stale_;  // By row; zero between calls.
  bool has_values_ = false;
  bool has_pattern_ = false;
};

}  // namespace smm
