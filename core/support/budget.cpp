#include "core/support/budget.hpp"

namespace smm {

void Budget::begin(Clock::time_point start, const Limits& limits) {
  steps_ = {};
  scored_steps_ = 0;
  is_scored_ = false;
  work_ = 0.0;
  pause_at_ = kInfinity;
  limits_ = limits;
  start_ = start;
  last_step_ = limits.steps;
  is_watched_ = limits.seconds < kInfinity || limits.observer != nullptr;
}

bool Budget::check_clock_and_observer() {
  const bool is_unwanted = limits_.observer != nullptr && !limits_.observer->poll(steps_);
  if (!is_unwanted && (limits_.seconds == kInfinity || seconds() < limits_.seconds)) return true;
  reason_ = is_unwanted ? Status::interrupted : Status::time_limit;
  return false;
}

bool Budget::report(const WalkPoint& point) {
  if (limits_.observer->see(steps_, point)) return true;
  reason_ = Status::interrupted;
  return false;
}

}  // namespace smm
