#pragma once

#include <optional>

#include "core/lp/engine.hpp"
#include "core/simplex/dual_step.hpp"

namespace smm {

/// Which simplex method may be used.
enum class Variant {
  either,
  primal,  ///< A feasible point comes first, and is then kept.
  dual,
};

/// The primal and the dual walk between vertices, and the choice between them. Each runs until it
/// has nothing to mend; then the shifts are undone, the vertex is computed anew, and that decides
/// what comes next.
///
/// Invariant: in the dual phases the reduced costs have their right signs, and in the primal phase
/// the point is feasible, both under the vertex's shifts.
class VertexWalk {
 public:
  VertexWalk(Vertex& vertex, const Job& job, Variant variant);

  /// For a new solve. One that `goes_on` keeps to the way that the last had taken.
  void begin(bool goes_on);
  /// The vertex has a new basis, which is `far` from the optimum if it is a crash.
  void start(bool is_far, const Guess& guess = {});
  /// The vertex or its tolerances have changed, so the phase must be chosen anew.
  void interrupt() { phase_ = Phase::undecided; }
  /// Likewise, after a claim.
  void begin_again() {
    phases_ = 0;
    steps_left_ = INT64_MAX;
    interrupt();
  }
  /// The walk is all but optimal, so if it does not end soon, it is chasing round-off, and gives
  /// up.
  void expect_few_steps() { steps_left_ = kFewSteps + tableau_.rows(); }
  /// A walk that skips the refinement of its values still refines now and then, to notice a
  /// tableau that has drifted.
  void skip_refinement(bool skips) { skips_refinement_ = skips; }
  /// An update of the values gathers rounding as a step does.
  void count_update() { --refined_at_; }
  bool skips_refinement() const { return skips_refinement_; }

  /// Walks to a verdict that is yet to be proven, or until it must stop.
  Status run();
  Remainder remainder() const;

  /// After Status::optimal, the point, if a sweep has needed it; else empty.
  std::span<const double> swept_optimum() const { return is_swept_ ? point_ : std::span<double>(); }
  /// After Status::infeasible, the row that shows it; after Status::unbounded, the slot.
  int endless_index() const { return endless_index_; }
  bool can_mend(int row) { return dual_step_.has_breakpoint(vertex_, row); }
  /// In the user's units.
  void write_ray(std::span<double> ray);

 private:
  static constexpr int kFewSteps = 100;

  enum class Phase { undecided, dual_first, dual, primal };

  bool is_feasibility_first() const { return variant_ == Variant::primal; }
  std::optional<Status> choose_phase();
  bool is_primal_better(const Vertex::WrongSigns& wrong) const;
  bool refresh_at_end();
  void enter_dual();
  void end_phase();
  std::optional<Status> step(int index);
  bool watch_more(bool is_ray);
  void note_length(bool is_zero, int count = 1);
  bool report();

  Vertex& vertex_;
  Tableau& tableau_;
  Budget& budget_;
  Variant variant_;
  DualStep dual_step_;
  std::span<double> point_;
  std::span<const double> multipliers_;  // Of the guess, like the next, until they are used.
  std::span<const char> is_sure_;

  Phase phase_ = Phase::undecided;
  bool is_far_ = false;
  bool has_left_far_sides_ = false;
  bool has_boxed_in_ = false;
  bool has_walked_dual_ = false;
  bool must_report_ = false;
  bool skips_refinement_ = false;
  bool is_swept_ = false;
  std::int32_t refined_at_ = 0;  // By the vertex's clock.
  int phases_ = 0;               // Of this solve.
  std::int64_t steps_left_ = INT64_MAX;
  int idle_turns_ = 0;  // Since the last step.
  int zero_steps_ = 0;  // In this phase.
  int endless_index_ = -1;
};

}  // namespace smm
