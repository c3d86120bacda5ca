#include "core/support/budget.hpp"

namespace smm {

void Budget::begin(Clock::time_point start, std::int64_t default_step_limit) {
  start_ = start;
  steps_ = {};
  scored_steps_ = 0;
  is_scored_ = false;
  work_ = 0.0;
  step_limit_ = options_.step_limit.value_or(default_step_limit);
  is_watched_ = options_.time_limit < kInfinity || options_.on_poll;
}

bool Budget::check_clock_and_user() {
  const bool is_unwanted = options_.on_poll && !options_.on_poll(steps_);
  if (!is_unwanted && (options_.time_limit == kInfinity || seconds() < options_.time_limit))
    return true;
  reason_ = is_unwanted ? Status::interrupted : Status::time_limit;
  return false;
}

bool Budget::report(const Progress& progress) {
  if (options_.on_step(progress)) return true;
  reason_ = Status::interrupted;
  return false;
}

}  // namespace smm
