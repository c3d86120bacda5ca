#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

#include "core/lp/guess.hpp"
#include "core/lp/lp_view.hpp"
#include "core/lp/row_sweep.hpp"
#include "core/lp/scaling.hpp"
#include "core/lp/validation.hpp"
#include "core/simplex/tolerances.hpp"
#include "core/support/budget.hpp"

namespace smm {

/// Where a variable stands. A `loose` one is nonbasic, though on no bound.
enum class Side : std::int8_t { lower = -1, basic = 0, upper = 1, loose = 2 };

/// A factorised vertex of the scaled problem, which is minimised: the seam between the two walks
/// and the two factorisations.
///
/// Its variables are the columns and then the values of the rows. Each basic variable has a row of
/// the tableau T, and each nonbasic one a slot. Invariant, unless is_stale(): the basic values are
/// T times the nonbasic ones. A column of T is an edge arm; a row is an edge of the dual polytope.
class Tableau {
 public:
  /// What is known of each variable. The user's value is `scale` times ours.
  struct Variables {
    std::span<double> lower;
    std::span<double> upper;
    std::span<double> cost;
    std::span<double> scale;
    std::span<double> loose_value;
    std::span<Side> side;
  };

  int columns() const { return columns_; }
  int rows() const { return rows_; }
  int slots() const { return slots_; }
  int variable_count() const { return columns_ + rows_; }
  int most_rows() const { return static_cast<int>(row_variables_.size()); }
  virtual int most_slots() const = 0;
  virtual bool is_dense() const = 0;

  Variables& variables() { return variables_; }
  const Variables& variables() const { return variables_; }
  int row_variable(int row) const { return row_variables_[row]; }
  /// A sparse tableau has a slot for every variable, which is idle while that is basic.
  int slot_variable(int slot) const { return slot_variables_[slot]; }
  std::span<const int> row_variables() const { return row_variables_.first(rows_); }
  std::span<const int> slot_variables() const { return slot_variables_.first(slots_); }
  /// Padded. The squared lengths of the dual edges.
  const double* weights() const { return weights_.data(); }
  /// The scaled cost times this is the scales times the user's.
  double cost_unit() const { return cost_unit_; }
  /// The typical distance of a wall from the origin.
  double unit() const { return unit_; }
  /// A bound beyond this stands for infinity, until the primal walk runs into it.
  double far() const { return far_distance(unit_); }
  /// The side for a column that has no place in the basis, and no reason to be elsewhere.
  Side resting_side(int variable) const;
  /// The index of a row's variable among the user's rows.
  int user_row(int variable) const { return user_rows_[variable - columns_]; }
  /// The same for any variable, but -1 unless it is a row's and not basic.
  int active_user_row(int variable) const {
    return variable < columns_ || variables_.side[variable] == Side::basic ? -1
                                                                           : user_row(variable);
  }
  std::span<const int> user_rows() const { return user_rows_.first(rows_); }
  /// Its index among the user's columns and then rows.
  int user_wall(int variable) const {
    return variable < columns_ ? variable : columns_ + user_row(variable);
  }

  /// From the nonbasic and the basic values, in the user's units.
  virtual void write_point(std::span<const double> by_slot, std::span<const double> by_row,
                           std::span<double> x) const = 0;
  /// A variable's reduced cost in the user's units; a row's is its dual.
  double user_dual(int variable, double reduced_cost) const {
    return reduced_cost * inverse_power_of_two(variables_.scale[variable]) * cost_unit_;
  }

  /// Reads the parts of the problem that have changed. It must stay valid until the next call.
  virtual void load(const LpView& problem, const Changes& changes) = 0;
  /// Takes the sides of a basis that may be singular, short or long.
  virtual void start_from(std::span<const std::int8_t> columns,
                          std::span<const std::int8_t> rows) = 0;
  /// Likewise, but where the active walls depend on each other, later ones of the ranking take
  /// their place. It may factorise for that; if the budget runs out, the basis is only less good.
  virtual void start_ranked(const BasisView& basis, const Ranking& ranking, Budget& budget) = 0;
  /// After `start_from`: columns that find no place in the basis stay at x, in the user's units.
  void rest_at(std::span<const double> x);
  /// Takes the sides of a basis that is cheap to factorise and likely to be near.
  virtual void crash() = 0;

  bool is_stale() const { return is_stale_; }
  virtual void mark_stale() { is_stale_ = true; }
  /// Exchanges since the last factorisation.
  int updates() const { return updates_; }
  /// How often a basis that exchanges had made has turned out singular.
  std::int64_t singular_bases() const { return singular_bases_; }
  /// Repairs the sides where they make no basis. False if the budget ran out; the next call goes
  /// on.
  virtual bool factorise(Budget& budget) = 0;

  /// Of a basic variable.
  virtual int row_of(int variable) const = 0;
  /// By slot, and by row. Each is valid until the next of its kind; a dense one is padded with
  /// zeros.
  virtual Line row(int row) = 0;
  virtual Line column(int slot) = 0;
  /// After row(): false if that row's weight was far too small, which is now mended.
  virtual bool confirm_weight(int /*row*/) { return true; }
  /// T times a sparse vector, by row. It spoils the last column.
  virtual Line combine(const Line& by_slot) = 0;
  /// Where it is work of its own to keep the weights exact, these do it: the first in place of
  /// column(), after row(), and the second just before `exchange`. The primal walk does without.
  virtual Line weighed_column(int slot) { return column(slot); }
  virtual void update_weights(int /*row*/, double /*pivot*/) {}
  /// Swaps the two variables, and returns the leaving one's slot. Their row and column must be the
  /// last that were asked for. The caller sets the sides.
  virtual int exchange(int row, int slot, double pivot) = 0;

  /// From the nonbasic values, with a round of iterative refinement if `refines`. Where that shows
  /// that the factorisation has drifted, the tableau becomes stale.
  virtual void solve_values(std::span<const double> by_slot, std::span<double> by_row,
                            bool refines) = 0;
  /// Likewise, from a cost for each variable.
  virtual void solve_reduced_costs(std::span<const double> costs, std::span<double> by_slot,
                                   bool refines) = 0;
  /// The weight of each row's variable in the equation `basic - T nonbasic = 0` of one row of T.
  virtual void write_row_multipliers(int row, std::span<double> by_variable) = 0;

  /// A tableau may hold only some of the problem's rows. This takes in some that the point violates
  /// or the ray runs into. False if there are none.
  virtual bool watch_more(const Probe& /*probe*/) { return false; }
  /// Takes in these rows too, from the first on, as far as there is room.
  virtual void watch_rows(std::span<const int> /*rows*/) {}
  virtual bool holds_all_rows() const { return true; }

  /// Roughly in processor cycles, since the last call. It depends on no clock.
  virtual double take_work() = 0;

 protected:
  ~Tableau() = default;  // Tableaus live in an arena.
  Tableau(int most_columns, int most_rows, int most_slots, Arena& arena);

  void load_columns_sides(const LpView& problem);
  void set_sides(int variable, double lower, double upper) {
    const double inverse = inverse_power_of_two(variables_.scale[variable]);
    variables_.lower[variable] = std::abs(lower) < kHuge ? lower * inverse : -kInfinity;
    variables_.upper[variable] = std::abs(upper) < kHuge ? upper * inverse : kInfinity;
  }
  void load_costs(const LpView& problem);
  void find_unit();

  Variables variables_;
  std::span<int> row_variables_;
  std::span<int> slot_variables_;
  std::span<int> user_rows_;
  std::span<double> weights_;
  int columns_ = 0;
  int rows_ = 0;
  int slots_ = 0;
  int updates_ = 0;
  std::int64_t singular_bases_ = 0;
  bool is_stale_ = true;
  double cost_unit_ = 1.0;
  double unit_ = 1.0;
};

}  // namespace smm
