#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "smm/problem.hpp"
#include "smm/status.hpp"

namespace smm {

/// Where a walk stands, in the user's units.
struct WalkPoint {
  std::span<const double> x;
  int active = 0;                        ///< Rows and bounds.
  std::optional<bool> is_feasible = {};  ///< If the walk knows.
};

/// Watches a solve. It can stop it, by returning false, but it cannot change its steps.
class Observer {
 public:
  virtual bool poll(const Steps& steps) = 0;
  virtual bool see(const Steps& steps, const WalkPoint& point) = 0;

 protected:
  ~Observer() = default;
};

struct Limits {
  double seconds = kInfinity;
  std::int64_t steps = INT64_MAX;
  Observer* observer = nullptr;
  bool wants_points = false;  ///< Whether the observer is to see each one.
};

/// What one solve may spend, and has spent: time, steps and the user's wish to stop. Every loop
/// that can run long asks this, and nothing else. A new one has no limits.
class Budget {
 public:
  using Clock = std::chrono::steady_clock;

  /// Starts the counts and the clock.
  void begin(Clock::time_point start, const Limits& limits);

  /// From now on so many further steps are allowed, but none beyond the limit.
  void allow_more_steps(std::int64_t count) {
    last_step_ = steps_.total + std::min(count, limits_.steps - steps_.total);
  }
  /// Whether a walk has taken those steps, though the limit would allow more.
  bool is_walk_too_long() const { return steps_.total >= last_step_ && last_step_ < limits_.steps; }

  /// Once so much further work is done, steps end for the reason `stalled`. Infinity lifts that.
  void pause_after(double work) { pause_at_ = work_ + work; }

  /// Whether a network's scores choose the next step.
  void note_scoring(bool is_scored) { is_scored_ = is_scored; }
  void count_step(bool is_feasible, bool is_fallback) {
    ++steps_.total;
    steps_.feasibility += is_feasible ? 0 : 1;
    steps_.fallback += is_fallback ? 1 : 0;
    scored_steps_ += std::exchange(is_scored_, false) && !is_fallback ? 1 : 0;
  }

  /// For a walk that counts its own.
  std::int64_t steps_left() const { return last_step_ - steps_.total; }
  void count_steps(std::int64_t count) { steps_.total += count; }

  /// Whether a further step may be taken. If not, `reason` says why.
  bool allows_step() {
    if (steps_.total < last_step_ && work_ <= pause_at_) return allows_work();
    reason_ = steps_.total < last_step_ ? Status::stalled : Status::step_limit;
    return false;
  }
  /// Likewise for work that is no step, such as factorising.
  bool allows_work() { return !is_watched_ || check_clock_and_observer(); }

  bool wants_points() const { return limits_.wants_points; }
  /// Only if it wants points. False if the walk is to stop.
  bool report(const WalkPoint& point);

  /// Roughly in processor cycles.
  void add_work(double work) { work_ += work; }
  double work() const { return work_; }
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  Status reason() const { return reason_; }
  const Steps& steps() const { return steps_; }
  std::int64_t scored_steps() const { return scored_steps_; }

 private:
  bool check_clock_and_observer();

  Limits limits_;
  Clock::time_point start_;
  std::int64_t last_step_ = INT64_MAX;
  bool is_watched_ = false;
  bool is_scored_ = false;
  Steps steps_;
  std::int64_t scored_steps_ = 0;
  double work_ = 0.0;
  double pause_at_ = kInfinity;
  Status reason_ = Status::time_limit;
};

}  // namespace smm
