#pragma once

#include <span>

#include "core/proof/checker.hpp"

namespace smm {

/// Moves out the rows of a problem that is infeasible only by the rounding of its data, each by as
/// little as serves. It writes to the problem itself, so that the walks need not know of it.
///
/// Invariant, unless is_empty(): while it is applied, the problem holds the widened sides and this
/// the given ones, which the checker knows; at other times it is the other way round.
class Widening {
 public:
  Widening(Problem& problem, ProofChecker& checker, Arena& arena);

  static double bytes_needed(const Matrix& matrix) {
    return 256.0 + (2.0 * sizeof(double) + sizeof(Room)) * matrix.rows();
  }

  bool is_empty() const { return is_empty_; }

  /// Closes the gap of a clash that the checker has found at x. False if the allowances cannot.
  bool close(double gap, std::span<const double> farkas, std::span<const double> x);
  /// After that: moves each row's side by so much, the lower one if that is negative, where its
  /// allowance at x suffices.
  void allow(std::span<const double> misses, std::span<const double> x);
  /// Lets sides that cross meet halfway. False if there are none.
  bool uncross();

  /// Between solves the problem is the user's.
  void apply();
  void withdraw();
  /// Withdraws it for good.
  void clear();

 private:
  struct Room {
    double gap;  // That the row can close.
    int row;
  };

  void begin();
  void move_side(int row, double move);
  void exchange_sides();

  Problem& problem_;
  ProofChecker& checker_;
  std::span<double> lower_;
  std::span<double> upper_;
  std::span<Room> rooms_;
  bool is_empty_ = true;
  bool is_applied_ = false;
};

}  // namespace smm
