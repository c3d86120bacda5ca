#pragma once

#include <cstdint>
#include <span>

#include "core/simplex/small/small_kernels.hpp"
#include "smm/basis.hpp"
#include "smm/problem.hpp"

namespace smm {

/// The dual walk for a few columns, where a step is so short that only a fused one will do. It has
/// no safeguards: what is degenerate, badly scaled or without an optimum is left to the other
/// tableaus. A missing bound that the start needs is put far out.
///
/// Its walls are the columns and then some rows. Each keeps its row of the tableau while it is
/// active, so nothing is ever swapped. Invariant: a change of each slot's wall changes the value of
/// every wall by its entry in that slot, and the reduced costs have their right signs.
class SmallTableau {
 public:
  SmallTableau(const Problem& problem, Arena& arena, InstructionSet set = widest_instruction_set());

  static double bytes_needed(const Matrix& matrix);

  /// Begins at the best corner of the bounds. False if the costs are too unlike for that.
  bool start();
  bool holds_all_rows() const { return holds_all_rows_; }
  /// How many rows it takes in at once.
  int batch() const { return padded(arrays_.columns + arrays_.columns / 2); }
  /// Takes in further rows; x is the present point. If it is full, it drops those that are slack.
  void watch(std::span<const int> rows, std::span<const double> x);

  bool is_violated() const { return arrays_.best_merit > kNoMerit; }
  /// Makes the wall active that is violated most for its weight. False if it cannot be reached.
  bool step() {
    const int wall = tag_of(arrays_.best_merit);
    const int slot = kernels_.step(arrays_, wall);
    if (slot < 0) return false;
    ++clock_;
    slot_walls_[slot] = wall;
    return true;
  }
  /// Whether the point is far out, or on a bound that the problem does not have.
  bool rests_far_out() const;

  /// If they are to be refined, that is done once, against the problem itself.
  void write_point(std::span<double> x, bool refines) const;
  void write_duals(std::span<double> duals, bool refines) const;  ///< Into zeros.
  void write_basis(Basis& basis) const;

  const SmallArrays& arrays() const { return arrays_; }
  /// Steps so far.
  int clock() const { return clock_; }

 private:
  double load_walls(int first, int end);
  void place_columns(double unit, std::span<double> x);
  double side_of(int slot) const;
  int keep_active_rows();
  void refine_point(std::span<double> x) const;
  void refine_duals(std::span<double> by_slot) const;

  SmallArrays arrays_;
  const SmallKernels& kernels_;
  const Problem& problem_;
  bool holds_all_rows_;
  bool has_far_bounds_ = false;  // The values then carry their rounding.
  int clock_ = 0;
  double cost_scale_ = 1.0;
  int slot_walls_[kSmallColumns];
  int user_rows_[kSmallWalls];  // By wall, for those that are rows.
};

}  // namespace smm
