#include "infer/monitor.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdio>
#include <string>

#include "core/lp/row_product.hpp"

namespace smm {
namespace {

// In one write, so that threads do not mix their lines. A log that cannot be written stops nothing.
template <typename... Values>
void log_line(fmt::format_string<Values...> format, Values&&... values) {
  const std::string line = "smm: " + fmt::format(format, std::forward<Values>(values)...) + "\n";
  std::fwrite(line.data(), 1, line.size(), stderr);
}

}  // namespace

Limits Monitor::begin() {
  next_line_ = 1.0;
  const bool is_watched = options_.log || options_.on_poll || options_.on_step;
  return {.seconds = options_.time_limit,
          .steps = options_.step_limit.value_or(INT64_MAX),
          .observer = is_watched ? this : nullptr,
          .wants_points = static_cast<bool>(options_.on_step)};
}

void Monitor::note_plan(const Plan& plan, const Layout& layout) {
  if (!options_.log) return;
  const Matrix& matrix = job_.problem.matrix;
  const std::string_view presolve = plan.presolves ? "presolve, then " : "";
  if (plan.attempt == Attempt::first) {
    log_line("{} rows, {} columns, {} entries: {}{}, from {}", matrix.rows(), matrix.columns(),
             matrix.values().size(), presolve, method_of(plan, layout), to_string(plan.start));
  } else {
    log_line("no proof yet, so again: {}{}, from {}", presolve, method_of(plan, layout),
             to_string(plan.start));
  }
}

void Monitor::note_result(const Result& result) const {
  if (!options_.log) return;
  if (result.x.empty()) {
    log_line("{:.3g} s, {} steps: {}", result.seconds, result.steps.total,
             to_string(result.status));
  } else {
    log_line("{:.3g} s, {} steps: {}, objective {:.10g}", result.seconds, result.steps.total,
             to_string(result.status), result.objective);
  }
}

void Monitor::log_activity(std::string activity) {
  note_activity(std::move(activity));
  if (!options_.log) return;
  const double seconds = job_.budget.seconds();
  log_line("{:.2f} s, {}", seconds, activity_);
  next_line_ = seconds + 1.0;
}

std::string Monitor::progress() const {
  std::string line =
      fmt::format("{:.0f} s, {} steps", job_.budget.seconds(), job_.budget.steps().total);
  const Remainder left = engine_ != nullptr ? engine_->remainder() : Remainder{};
  if (!activity_.empty()) {
    line += ": " + activity_;
  } else if (!left.phase.empty()) {
    line += fmt::format(": {}, {} infeasibilities", left.phase, left.infeasibilities);
  }
  return line;
}

bool Monitor::poll(const Steps& steps) {
  if (const double seconds = options_.log ? job_.budget.seconds() : 0.0; seconds >= next_line_) {
    log_line("{}", progress());
    next_line_ = std::floor(seconds) + 1.0;
  }
  return !options_.on_poll || options_.on_poll(steps);
}

bool Monitor::see(const Steps& steps, const WalkPoint& point) {
  // Not by the checker, whose scans the walk shares.
  const bool is_feasible =
      point.is_feasible ? *point.is_feasible : seems_feasible(job_.problem, point.x);
  return options_.on_step(
      {steps, point.x, objective_value(job_.problem, point.x), is_feasible, point.active});
}

}  // namespace smm
