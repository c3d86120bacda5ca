#pragma once

#include <optional>
#include <span>

#include "core/lp/guess.hpp"
#include "core/lp/lp_view.hpp"
#include "core/lp/sides.hpp"
#include "core/simplex/precise/precise_lu.hpp"

namespace smm {

/// A basis of the user's own problem, unscaled, and the primal simplex's steps from it in
/// LongFloat. Variables are the columns and then the rows. It keeps nothing long for a row that is
/// not active, and computes all anew at each step.
///
/// Invariant, after `refresh`: the active rows and the basic columns make a regular matrix, and the
/// point has each active row at its target.
class PreciseVertex {
 public:
  /// A variable that is not basic, and the way in which it is to move.
  struct Move {
    int variable;
    int direction;
  };
  /// How far a move can go, the variable that stops it, and at which side.
  struct Stop {
    LongFloat length;
    int variable;
    int side;
  };

  static double bytes_needed(const Matrix& matrix);
  PreciseVertex(const Problem& problem, Budget& budget, Arena& arena);

  /// Any basis will do. Columns that are on no side and find no place in it stay at x.
  void start_on(const BasisView& basis, std::span<const double> x);
  /// The rows' sides have moved.
  void take_new_sides();
  PreciseLu::End refresh();

  /// Finds the slopes of the sum of the violations. False if there are none. A row's terms count
  /// up to the given size.
  bool price_violations(double largest_terms);
  /// Finds the slopes of the cost, as that of a minimum.
  void price_cost();
  /// The steepest move downhill, or the first as Bland's rule has it.
  std::optional<Move> choose_move(bool takes_first) const;
  /// Finds the edge along which the move goes.
  void aim(const Move& move);
  std::optional<Stop> find_stop(const Move& move) const;
  void advance(const Move& move, const Stop& stop);

  std::span<const LongFloat> point() const { return point_; }
  std::span<const LongFloat> edge() const { return edge_; }
  /// After pricing. Zero for a row that is not active, or that could move downhill.
  LongFloat dual(int row) const;
  /// After price_violations.
  LongFloat farkas_multiplier(int row) const;
  void write_basis(Basis& basis) const;
  /// How many rows and bounds the point rests on.
  int walls() const;

 private:
  static constexpr int kNoPlace = -1;

  int variables() const { return static_cast<int>(sides_.size()); }
  bool is_basic(int variable) const { return places_[variable] == kNoPlace; }
  Sides given_sides(int variable) const;
  std::optional<LongFloat> bound(int variable, int side) const;
  LongFloat value_of(int variable, std::span<const LongFloat> x) const;
  LongFloat value(int variable) const;
  double terms(int variable, std::span<const LongFloat> x) const;
  LongFloat slope(int variable) const;
  bool can_move(int variable, int direction) const;
  void add_row(int row, const LongFloat& factor, std::span<LongFloat> sum) const;
  void find_slopes();
  void activate(int row, int side, const LongFloat& target);
  void release(int variable);

  const Problem& problem_;
  Budget& budget_;
  int columns_;
  PreciseLu lu_;
  // By variable.
  std::span<int> places_;         // Of a row among the active ones; 0 for a column that rests.
  std::span<std::int8_t> sides_;  // Where it rests; if basic, the side that it violates; or 0.
  // By column.
  std::span<LongFloat> point_;
  std::span<LongFloat> slopes_;
  std::span<LongFloat> edge_;
  // By place.
  std::span<int> active_rows_;
  std::span<LongFloat> targets_;
  std::span<LongFloat> duals_;
  std::span<LongFloat> residuals_;
  int active_count_ = 0;
};

}  // namespace smm
