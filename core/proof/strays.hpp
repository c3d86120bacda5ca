#pragma once

#include <span>

#include "core/proof/checker.hpp"

namespace smm {

/// Takes out of a problem the coefficients and costs that an earlier computation has left of zeros.
/// They part the walls of a degenerate vertex by less than a walk in doubles can resolve. Like
/// Widening, it writes to the problem itself.
///
/// Invariant: while it is applied, the listed places of the matrix and the cost hold zeros; at
/// other times the user's values. The list is in the order of the rows, with the objective first.
class Strays {
 public:
  Strays(Problem& problem, ProofChecker& checker, Arena& arena);

  static double bytes_needed(const Matrix& matrix) {
    return 256.0 + sizeof(double) * (1.0 * matrix.columns()) +
           sizeof(Entry) * static_cast<double>(most_entries(matrix));
  }

  bool is_empty() const { return entries_.empty(); }
  bool has_costs() const { return !entries_.empty() && entries_.front().row == kObjective; }

  /// Takes out those that make no difference at x, or all if that is empty. False if there are
  /// none. With `all_noise`, also the roundings of 1 that are alone in their column, and so might
  /// be a unit.
  bool take_out(std::span<const double> x, bool all_noise);
  /// Puts back those that do make one: to a row at x, or to a reduced cost with these duals. False
  /// if there are none; then x meets the user's rows, and the reduced costs are made the user's.
  /// Without an optimum, those and the duals are empty.
  bool put_back_needed(std::span<const double> x, std::span<const double> duals,
                       std::span<double> reduced_costs);

  /// Puts back all that are more than the rounding of 1, as cos(pi / 2) is not. False if there are
  /// none.
  bool put_back_all_but_noise();

  /// Between solves the problem is the user's.
  void apply() { write(true); }
  void withdraw() { write(false); }
  /// Withdraws it for good.
  void clear();

 private:
  static constexpr int kObjective = -1;  // As a row.

  struct Entry {
    std::size_t place;  // Among the costs, or the values of the matrix.
    double value;
    int row;
    int column;
  };

  static std::size_t most_entries(const Matrix& matrix) {
    constexpr std::size_t kSpare = 1024;
    const auto costs = static_cast<std::size_t>(matrix.columns());
    return costs + std::min(matrix.values().size(), kSpare + matrix.rows() + costs);
  }
  std::size_t list_costs();
  bool keep_unneeded(std::span<const double> x, std::span<const double> duals);
  bool shorten(std::size_t size);
  void write(bool zeros);

  Problem& problem_;
  ProofChecker& checker_;
  std::span<double> largest_in_columns_;
  std::span<Entry> room_;
  std::span<Entry> entries_;
  bool is_applied_ = false;
};

}  // namespace smm
