#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "core/surface/arms.hpp"
#include "core/surface/violations.hpp"
#include "core/surface/walls.hpp"

namespace smm {

/// Which arms rise at the point. Slopes are of unit arms.
struct Survey {
  int rising_edges = 0;
  int steepest_edge = -1;   ///< Its slot.
  double edge_slope = 0.0;  ///< Its slope.
  double face_slope = 0.0;  ///< Of the steepest direction within the face; 0 if that is level.
};

/// The walk's point and the face on which it lies, in the scaled problem, which is maximised.
/// Until the point is feasible, "rising" means lessening the violations.
class Face {
 public:
  /// The problem must outlive the face. Call `load` before anything else.
  Face(const Problem& problem, const Team& team, int threads, Arena& arena);

  // The walk.

  /// Surveys the arms. Where none rises, the point is optimal.
  bool has_rising_arm();
  const Survey& survey() const { return survey_; }
  /// The squared slope of each rising edge arm, and 0 for the other slots. Guides may spoil it.
  std::span<double> edge_scores() { return scores_; }

  /// out = weight * a unit arm. Returns the rate at which it leaves the slot's wall.
  double write_edge_arm(int slot, double weight, double* out) const;
  /// out = weight * the unit face arm: the steepest direction within the face.
  void write_face_arm(double weight, double* out) const;

  /// The ratio test over the walls that are not active. Kept in the direction.
  const Step& first_wall(Direction& direction) const;
  Step farthest_step(Direction& direction);
  void advance(Direction& direction, const Step& step);

  /// Without moving: stands on a wall that the point touches, or lets go of one.
  void activate(const Step& touch);
  void release(int slot);

  // Upkeep.

  /// What has changed in the problem since the last call.
  struct Changes {
    bool matrix = false;
    bool sides = false;
    bool cost = false;
  };
  /// Takes in the changes. Then `start_at` or `resume` must be called.
  void load(const Changes& changes);
  /// Makes the cost zero, until it is loaded again.
  void drop_cost();
  /// Factorising can take long. It asks this now and then, and gives up on true.
  using Abort = std::function<bool()>;
  /// Stands at x, in the user's units, on the walls that it touches, and moves onto the equalities.
  /// An empty x is the point within the bounds that is nearest the origin. False if aborted.
  bool start_at(std::span<const double> x, const Abort& abort);
  /// Moves back onto the active walls, wherever the changes have put them. False if aborted.
  bool resume(const Abort& abort);
  /// Asks `resume` for a fresh factorisation.
  void mark_stale() { stale_ = true; }
  bool is_stale() const { return stale_; }

  /// Parts the walls that meet in one point, unless that is done or its allowance is used up.
  void perturb();
  bool is_perturbed() const { return perturbed_; }
  /// Removes the perturbation, and the rounding that has gathered in the point and the slopes.
  void polish();
  void refine_slopes();
  /// Takes the drift out of the vector of a direction that has been through the ratio test.
  void refine(Direction& direction);
  /// The point, in the user's units.
  void write_point(std::span<double> x) const;
  /// Where the point would be without the perturbation, in the user's units.
  void write_unperturbed_point(std::span<double> x);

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
  Arms& arms() { return arms_; }
  const Arms& arms() const { return arms_; }
  const Walls& walls() const { return walls_; }
  const Violations& violations() const { return violations_; }
  void forget_history();

 private:
  void stand(int slot, Stance side);
  void leave(int slot);
  double active_side(int slot) const;
  ActiveWall meet(int id, std::span<const double>& response);
  void drop_satisfied();
  void measure_drift(const Direction& direction);
  void check_drift(const Direction& direction);

  void load_cost();
  void reseat();
  bool factorise(bool has_rows, double loose_preference, const Abort& abort);
  void factorise_rows(bool equalities, double loose_preference, const Abort& abort);
  int choose_slot(bool may_displace_bounds, double loose_preference,
                  std::span<const double> response);
  void settle();
  void find_violations();
  void aim(Objective objective);
  double touch_margin() const;

  const Problem& problem_;
  const VectorKernels& vectors_ = vector_kernels();
  const ArmKernels& kernels_ = arm_kernels();
  Tolerances tolerances_;
  Walls walls_;
  Arms arms_;
  Violations violations_;
  int width_;

  std::span<double> cost_;
  double cost_scale_ = 1.0;
  Survey survey_;
  std::span<double> scores_;
  std::span<double> by_slot_;        // Scratch.
  std::span<double> by_coordinate_;  // Scratch.
  std::span<int> places_;            // Scratch.

  std::int64_t clock_ = 0;
  std::int64_t factorised_at_ = 0;
  bool has_started_ = false;
  bool stale_ = true;
  bool sides_moved_ = false;
  bool cost_moved_ = false;
  bool perturbed_ = false;
};

}  // namespace smm
