#include "core/support/budget.hpp"

namespace smm {

void Budget::begin(Clock::time_point start, std::int64_t default_step_limit) {
  start_ = start;
  steps_ = {};
  step_limit_ = options_.step_limit.value_or(default_step_limit);
  is_watched_ = options_.time_limit < kInfinity || options_.on_poll;
}

bool Budget::check_clock_and_user() {
  const bool is_late = options_.time_limit < kInfinity && seconds() >= options_.time_limit;
  const bool is_unwanted = options_.on_poll && !options_.on_poll(steps_);
  const double worst = team_.max(is_unwanted ? 2.0 : is_late ? 1.0 : 0.0);
  if (worst == 0.0) return true;
  reason_ = worst == 2.0 ? Status::interrupted : Status::time_limit;
  return false;
}

bool Budget::report(const Progress& progress) {
  if (team_.max(options_.on_step(progress) ? 0.0 : 1.0) == 0.0) return true;
  reason_ = Status::interrupted;
  return false;
}

}  // namespace smm
