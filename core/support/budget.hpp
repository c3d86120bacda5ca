#pragma once

#include <algorithm>
#include <chrono>
#include <optional>
#include <utility>

#include "smm/solver.hpp"

namespace smm {

/// What one solve may spend, and has spent: time, steps and the user's wish to stop. Every loop
/// that can run long asks this, and nothing else.
class Budget {
 public:
  using Clock = std::chrono::steady_clock;

  /// The options are read anew at each question, and must outlive the budget.
  explicit Budget(const Options& options) : options_(options) {}

  /// Starts the counts and the clock. `default_step_limit` holds where the options give none.
  void begin(Clock::time_point start, std::int64_t default_step_limit);

  /// From now on this many further steps are allowed, but none beyond the options' limit.
  void allow_more_steps(std::int64_t count) {
    step_limit_ =
        steps_.total + std::min(count, options_.step_limit.value_or(INT64_MAX) - steps_.total);
  }

  /// Whether a network's scores choose the next step.
  void note_scoring(bool is_scored) { is_scored_ = is_scored; }
  void count_step(bool is_feasible, bool is_fallback) {
    ++steps_.total;
    steps_.feasibility += is_feasible ? 0 : 1;
    steps_.fallback += is_fallback ? 1 : 0;
    scored_steps_ += std::exchange(is_scored_, false) && !is_fallback ? 1 : 0;
  }

  /// Whether a further step may be taken. If not, `reason` says why.
  bool allows_step() {
    if (steps_.total < step_limit_) return allows_work();
    reason_ = Status::step_limit;
    return false;
  }
  /// Likewise for work that is no step, such as factorising.
  bool allows_work() { return !is_watched_ || check_clock_and_user(); }
  /// Tells Options::on_step where the walk stands. False if it is to stop.
  bool report(const Progress& progress);

  /// Roughly in processor cycles.
  void add_work(double work) { work_ += work; }
  double work() const { return work_; }

  Status reason() const { return reason_; }
  const Steps& steps() const { return steps_; }
  std::int64_t scored_steps() const { return scored_steps_; }

 private:
  bool check_clock_and_user();
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  const Options& options_;
  Clock::time_point start_;
  std::int64_t step_limit_ = 0;
  bool is_watched_ = false;
  bool is_scored_ = false;
  Steps steps_;
  std::int64_t scored_steps_ = 0;
  double work_ = 0.0;
  Status reason_ = Status::time_limit;
};

}  // namespace smm
