#pragma once

#include <cstdint>
#include <span>

#include "core/lp/guess.hpp"
#include "core/lp/lp_view.hpp"
#include "core/support/budget.hpp"
#include "core/surface/active_set.hpp"
#include "core/surface/arms.hpp"
#include "core/surface/violations.hpp"
#include "core/surface/walls.hpp"
#include "smm/basis.hpp"

namespace smm {

/// Which arms rise at the point. Slopes are of unit arms.
struct Pricing {
  int rising_edges = 0;
  int steepest_edge = -1;   ///< Its slot.
  double edge_slope = 0.0;  ///< Its slope.
  double face_slope = 0.0;  ///< Of the steepest direction within the face; 0 if that is level.
};

/// The walk's point and the face on which it lies, in the scaled problem, which is maximised.
/// Until the point is feasible, "rising" means lessening the violations.
///
/// Invariant, unless is_stale(): the walls with an active status are those of the active set, the
/// point lies on them, and the arms are their factorisation, slot by slot.
class Face {
 public:
  /// The problem must outlive the face. Call `load` before anything else.
  Face(const Problem& problem, int threads, Arena& arena);

  // Pricing.

  /// Prices the arms. Where none rises, the point is optimal.
  bool has_rising_arm();
  const Pricing& pricing() const { return pricing_; }
  /// The squared slope of each rising edge arm, and 0 for the other slots. Guides may spoil it.
  std::span<double> edge_scores() { return scores_; }
  /// out = weight * a unit arm. Returns the rate at which it leaves the slot's wall.
  double write_edge_arm(int slot, double weight, double* out) const;
  /// out = weight * the unit face arm: the steepest direction within the face.
  void write_face_arm(double weight, double* out) const;

  // What a step is made of. Where the factorisation fails, these leave the face stale.

  void move(const Direction& direction, const Step& step);
  /// At a vertex: the step's wall takes the place of the one that the direction has left.
  void exchange(const Direction& direction, const Step& step);
  void activate(const Step& touch);
  void release(int slot);
  void set_side(int slot, WallStatus side);
  void drop_satisfied();

  // Upkeep.

  /// Takes in the changes. Then `resume` must be called.
  void load(const Changes& changes);
  /// Makes the cost zero, until it is loaded again.
  void drop_cost();
  /// Goes to x, in the user's units, and takes the walls that it touches and the equalities for
  /// active. An empty x is the point within the bounds that is nearest the origin. Then `resume`
  /// must be called.
  void start_at(std::span<const double> x);
  /// Likewise, on the walls of a basis; those that depend on others are let go.
  void start_on(const BasisView& basis);
  /// At an optimum far out: lets go of the far walls that the cost does not need, and goes to the
  /// point of the others that is nearest the origin. Then `resume` must be called. False, with
  /// nothing done, if the point is near.
  bool leave_far_sides();
  /// Factorises if need be, and moves onto the active walls, wherever the changes have put them.
  /// False if the budget ran out; the next call goes on from there.
  bool resume(Budget& budget);
  /// Asks `resume` for a fresh factorisation.
  void mark_stale();
  bool is_stale() const { return stage_ != Stage::done; }

  /// Parts the walls that meet in one point, unless that is done or its allowance is used up.
  void perturb();
  bool is_perturbed() const { return perturbed_; }
  /// Removes the perturbation, and the rounding that has gathered in the point and the slopes.
  void refine_all();
  /// One round of iterative refinement each. The point's reads the active rows alone.
  void refine_point();
  void refine_slopes();
  /// Takes the drift out of the vector of a direction that has been through the ratio test.
  void refine(Direction& direction);
  /// The point, in the user's units.
  void write_point(std::span<double> x) const;
  /// Where the point would be without the perturbation, in the user's units.
  void write_unperturbed_point(std::span<double> x);
  /// In the user's units: the shortest move that changes the active rows by so much, and their
  /// multipliers for another cost.
  void write_move(std::span<const double> by_row, std::span<double> move);
  void write_duals_for(std::span<const double> cost, std::span<double> duals);
  void write_basis(Basis& basis) const;
  void forget_history();
  /// Roughly in processor cycles, since the last call. It depends on no clock.
  double take_work() { return walls_.take_work() + arms_.take_work(); }

  bool is_feasible() const { return !violations_.any(); }
  Objective objective() const { return is_feasible() ? Objective::cost : Objective::feasibility; }
  std::span<const double> slopes() const { return arms_.slopes(objective()); }
  /// The scaled cost is this times the column scales times the user's.
  double cost_scale() const { return cost_scale_; }
  std::span<const double> cost() const { return cost_; }
  /// Steps since the face was made.
  std::int64_t clock() const { return clock_; }
  Tolerances& tolerances() { return tolerances_; }
  const Tolerances& tolerances() const { return tolerances_; }
  ActiveSet& active() { return active_; }
  const ActiveSet& active() const { return active_; }
  Arms& arms() { return arms_; }
  const Arms& arms() const { return arms_; }
  const Walls& walls() const { return walls_; }
  Violations& violations() { return violations_; }
  const Violations& violations() const { return violations_; }

  /// The invariant, but for the point: for assertions.
  bool is_consistent() const;

 private:
  // How far a factorisation has come.
  enum class Stage { bounds, rows, face, done };

  void deactivate(int slot);
  std::span<const double> pivot_row(int id) { return arms_.pivot_row(id, walls_.normal(id)); }
  void measure_drift(const Direction& direction);
  void check_drift(const Direction& direction);

  void load_cost();
  bool forget_position();
  void update_active_sides();
  template <typename Gap>
  std::span<const double> shortest_move(const Gap& gap_at);
  void shift_point(std::span<const double> move);
  void move_onto_face();
  void find_violations();
  void compute_slopes(Objective objective);
  double touch_margin() const;

  bool factorise(Budget& budget);
  void place_bounds();
  void list_active_rows();
  bool place_next_row();
  int choose_slot(bool may_displace_bounds, std::span<const double> pivots);

  const Problem& problem_;
  const VectorKernels& vectors_ = vector_kernels();
  const ArmKernels& kernels_ = arm_kernels();
  Tolerances tolerances_;
  Walls walls_;
  ActiveSet active_;
  Arms arms_;
  Violations violations_;
  int width_;

  std::span<double> cost_;
  double cost_scale_ = 1.0;
  Pricing pricing_;
  std::span<double> scores_;
  std::span<double> by_slot_;        // Scratch, which a factorisation holds until it is done.
  std::span<double> by_coordinate_;  // Scratch.
  std::span<int> slots_;             // Scratch.
  std::span<int> places_;            // Scratch, likewise held.

  Stage stage_ = Stage::bounds;
  std::span<int> waiting_rows_;  // Places; the first waiting_equalities_ are equalities.
  int waiting_equalities_ = 0;
  int next_slot_ = 0;
  bool is_starting_ = false;
  bool has_active_rows_ = true;  // False only where that is certain.
  bool values_are_old_ = false;  // The rows must be measured before the point is moved.
  bool is_on_face_ = false;      // The point needs no move after the factorisation.

  std::int64_t clock_ = 0;
  std::int64_t factorised_at_ = 0;
  bool has_started_ = false;
  bool sides_moved_ = false;
  bool cost_moved_ = false;
  bool perturbed_ = false;
};

}  // namespace smm
