#pragma once

#include "core/lp/engine.hpp"
#include "core/lp/lp_view.hpp"
#include "infer/plan.hpp"

namespace smm {

/// Decides when a cold walk gives way to the interior point. It goes by counted work alone, so runs
/// repeat, on any number of threads.
class Changeover {
 public:
  Changeover(const LpView& problem, StartKind walked_start);

  StartKind walked_start() const { return walked_start_; }

  /// Ends with `stalled` when it is time to decide again.
  Status walk(Engine& engine, Budget& budget);

  /// Whether the rest of the walk seems long enough to pay for an ordering.
  bool wants_estimate() const { return !is_estimated_ && rest_ > interior_work_; }
  void take_estimate(double interior_work) {
    interior_work_ = interior_work;
    is_estimated_ = true;
  }
  bool is_due() const { return is_estimated_ && rest_ > interior_work_; }

 private:
  /// How far the walk has come.
  struct Mark {
    double work = 0.0;
    double steps = 0.0;
    double infeasibilities = 0.0;
  };

  double estimate_rest() const;

  StartKind walked_start_;
  double interior_work_;  // At first only the least that it can be.
  bool is_estimated_ = false;
  double rest_ = 0.0;  // The likely work of the rest of the walk.
  double next_pause_ = 0.0;
  Mark now_;
  Mark last_;  // At the last pause.
};

}  // namespace smm
