#pragma once

#include <span>

#include "core/simplex/tableau.hpp"
#include "core/simplex/tolerances.hpp"
#include "core/simplex/vertex_kernels.hpp"
#include "core/support/vector_kernels.hpp"

namespace smm {

/// The numbers at a vertex that need be neither feasible nor optimal: the variables' values and
/// reduced costs, under bounds and costs that a walk may have shifted. The steps are apart from it,
/// in dual_step.hpp and edge_step.hpp.
///
/// Invariant, after `refresh` and after each step: the values and reduced costs are those of the
/// tableau, and each nonbasic variable rests on the side that the tableau names.
class Vertex {
 public:
  Vertex(Tableau& tableau, Arena& arena);

  // Upkeep.

  /// The tableau has loaded these changes, or has a new basis or new rows.
  void notice(const Changes& changes);
  /// Undoes every shift of bounds and costs.
  void restore();
  void restore_bounds();
  /// Factorises and computes what is out of date. With `refines`, also what has only been updated.
  /// False if the budget ran out.
  bool refresh(Budget& budget, bool refines);
  /// Whether everything has been computed from a fresh factorisation since the last step.
  bool is_fresh() const { return tableau_.updates() == 0; }
  /// Whether that changes anything.
  bool set_costless(bool is_costless);
  /// The tableau watches other rows than before.
  void take_new_rows();
  bool has_values() const {
    return !tableau_.is_stale() && value_state_ != State::stale && cost_state_ != State::stale;
  }
  /// Takes each variable off a far side on which its cost does not hold it. False if there is none.
  bool leave_far_sides();
  /// Whether some wall is violated by more than the primal walk can shift it.
  bool is_far_outside() const;

  // Preparing a walk.

  /// The reduced costs that have the wrong sign; and of those, the ones whose variable has no bound
  /// on the other side.
  struct WrongSigns {
    int all = 0;
    int unbounded = 0;
  };
  WrongSigns count_wrong_signs() const;
  /// Mends those signs by moving variables to their other bounds if `flips`, and else by shifting
  /// their costs.
  void mend_signs(bool flips);
  /// The first phase of the dual walk: each variable gets a box that is a point, but for a unit in
  /// each direction in which it has no bound. The optimum of that has the least wrong signs.
  void box_in();
  /// In that phase, whether a wrong sign is left.
  bool has_boxed_wrong_signs() const;
  /// Shifts the costs so that every reduced cost is about equal, and the dual walk seeks no more
  /// than a near feasible point.
  void level_costs();
  /// Shifts them so that the reduced costs have these sizes, by column and then row in the user's
  /// units. One wrong wall throws a basis's own far off, but it lies near a good estimate's.
  void aim_costs(std::span<const double> multipliers);
  /// Mends by shifts the wrong signs of the rows, and of the columns that are surely on their
  /// sides. In a guessed basis they are mostly the fault of another wall, and a flip would lead far
  /// away.
  void keep_sides(std::span<const char> is_sure);
  /// These part the walls that meet in one point, of the dual and of the primal polytope.
  void perturb_costs();
  void perturb_bounds();
  void forget_edge_weights();

  // Pricing. Each returns the lane of the best candidate, or -1 if there is none.

  int rank_violated(Candidates& best);
  int rank_rising(Candidates& best) const;
  /// The weight of a row has changed.
  void rank_again(int row);

  // What a step is made of.

  double value(int row) const { return basic_values_[row]; }
  double lower(int row) const { return basic_lower_[row]; }
  double upper(int row) const { return basic_upper_[row]; }
  double violation(int row) const {
    return std::max(lower(row) - value(row), value(row) - upper(row));
  }
  const double* reduced_costs() const { return reduced_costs_.data(); }
  /// The way in which each slot's variable can move: 1, -1, 0 or kEitherWay.
  const double* moves() const { return moves_.data(); }
  /// How far it can move in that direction.
  double range(int slot, double direction) const {
    const int v = tableau_.slot_variable(slot);
    return direction > 0.0 ? upper_[v] - values_[slot] : values_[slot] - lower_[v];
  }
  std::span<double> edge_weights() { return edge_weights_; }
  std::span<const double> edge_weights() const { return edge_weights_; }

  /// Puts a slot's variable on its bound in that direction. The basic values are left to the
  /// caller.
  void flip(int slot, double direction);
  void add_to_values(const Line& by_row, double factor);
  void add_to_reduced_costs(const Line& by_slot, double factor);
  void shift_cost(int slot, double change);
  /// Moves a bound of a basic variable to where that stands.
  void shift_bound(int row, Side side);
  /// The slot's variable moves by `length` and becomes basic; the row's comes to rest on `side`
  /// with that reduced cost. Returns its slot.
  int exchange(int row, int slot, double pivot, double length, Side side, double reduced_cost);

  // Reading off, in the user's units.

  void write_point(std::span<double> x) const { tableau_.write_point(values_, basic_values_, x); }
  /// Where the point would be without the shifts of the bounds, or else near that.
  void write_unshifted_point(std::span<double> x);
  /// The move that changes the active rows by so much, and their multipliers for other costs.
  /// `scratch` has a place for each variable.
  void write_move(std::span<const double> by_row, std::span<double> move);
  void write_duals_for(std::span<const double> costs, std::span<double> scratch,
                       std::span<double> duals);
  /// A wall that is passed by more than this, and the feasibility times its value, is violated.
  double margin() const { return margin_; }
  /// A reduced cost below this has no sign.
  double least_slope() const { return least_slope_; }
  /// Exchanges so far.
  std::int32_t clock() const { return clock_; }
  Tolerances& tolerances() { return tolerances_; }
  const Tolerances& tolerances() const { return tolerances_; }
  Tableau& tableau() { return tableau_; }
  const Tableau& tableau() const { return tableau_; }

  /// The sides of the invariant: for assertions.
  bool is_consistent() const;

 private:
  enum class State { stale, updated, refined };

  void move_sides(std::span<const int> variables);
  void place_all();
  void place(int slot);
  void compute_values(bool refines);
  void compute_reduced_costs(bool refines);
  void shift_cost_to(int slot, double size);
  bool can_flip(int slot) const;
  double gain_at(int slot) const;

  Tableau& tableau_;
  Tableau::Variables& variables_;
  const VectorKernels& vectors_ = vector_kernels();
  const VertexKernels& kernels_ = vertex_kernels();
  Tolerances tolerances_ = kVertexTolerances;

  // By variable, with the walk's shifts.
  std::span<double> lower_;
  std::span<double> upper_;
  std::span<double> costs_;
  // By slot.
  std::span<double> values_;
  std::span<double> moves_;
  std::span<double> reduced_costs_;
  std::span<double> edge_weights_;
  // By row.
  std::span<double> basic_values_;
  std::span<double> basic_lower_;
  std::span<double> basic_upper_;
  // Scratch.
  std::span<double> spare_slots_;
  std::span<double> spare_rows_;
  // By block of rows, so that a sparse step need not rank them all again.
  std::span<Candidates> block_ranks_;
  std::span<char> is_block_ranked_;

  State value_state_ = State::stale;
  State cost_state_ = State::stale;
  bool has_shifted_bounds_ = true;
  bool has_shifted_costs_ = true;
  bool is_boxed_in_ = false;
  bool is_costless_ = false;
  double largest_value_ = 0.0;
  double largest_dual_ = 0.0;
  double margin_ = 0.0;
  double least_slope_ = 0.0;
  std::int32_t clock_ = 0;
};

}  // namespace smm
