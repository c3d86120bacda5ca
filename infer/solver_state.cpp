// The solver's set-up and updates. A solve is in solver_verdict.cpp.
#include "infer/solver_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/lp/validation.hpp"
#include "core/support/memory.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Only rounding keeps the exact rule going for this many times a guide's patience.
constexpr std::int64_t kExactPatience = 4;

void require_limits(double time_limit, std::optional<std::int64_t> step_limit) {
  if (!(time_limit >= 0.0))
    throw Error(fmt::format("the time limit must be 0 or more, not {}", time_limit));
  if (step_limit.value_or(0) < 0)
    throw Error(fmt::format("the step limit must be 0 or more, not {}", *step_limit));
}

Options checked(Options options) {
  require_limits(options.time_limit, options.step_limit);
  if (options.threads < 1)
    throw Error(fmt::format("threads must be 1 or more, not {}", options.threads));
  return options;
}

Problem checked(Problem problem) {
  complete_and_validate(problem);
  const Matrix& matrix = problem.matrix;
  const double needed = FaceEngine::bytes_needed(matrix);
  if (!fits_in_memory(needed)) {
    throw Error(fmt::format(
        "a problem of {} columns and {} rows needs {:.1f} GB for the dense kernel, and {:.1f} GB "
        "are available: use a sparse solver such as HiGHS",
        matrix.columns(), matrix.rows(), needed / 1e9, memory_limit() / 1e9));
  }
  return problem;
}

}  // namespace

SolverState::SolverState(Problem problem, Options options, const Team& team)
    : problem_(checked(std::move(problem))),
      options_(checked(std::move(options))),
      budget_(options_, team),
      engine_({problem_, options_, team, budget_, arena_}),
      checker_(problem_, team, arena_, engine_.face().walls().matrix().threads()),
      default_step_limit_(kExactPatience * patience_for(engine_.face().walls().total_rows(),
                                                        problem_.matrix.columns())),
      start_(arena_.take<double>(problem_.cost.size())),
      best_point_(arena_.take<double>(problem_.cost.size())) {
  for (auto* vector : {&result_.x, &result_.reduced_costs, &result_.ray})
    vector->reserve(problem_.cost.size());
  for (auto* vector : {&result_.duals, &result_.farkas}) vector->reserve(problem_.row_lower.size());
  set_up_time_ = Budget::Clock::now() - created_;
}

void SolverState::update(const Update& update) {
  validate(update, problem_);
  const auto replace = [](std::span<const double> given, std::span<double> held, bool& changed) {
    if (given.empty()) return;
    if (given.data() != held.data()) std::ranges::copy(given, held.begin());
    changed = true;
  };
  replace(update.cost, problem_.cost, changes_.cost);
  replace(update.row_lower, problem_.row_lower, changes_.sides);
  replace(update.row_upper, problem_.row_upper, changes_.sides);
  replace(update.lower, problem_.lower, changes_.sides);
  replace(update.upper, problem_.upper, changes_.sides);
  replace(update.matrix, problem_.matrix.values(), changes_.matrix);
}

void SolverState::update_row(int row, std::span<const double> values) {
  Matrix& matrix = problem_.matrix;
  if (row < 0 || row >= matrix.rows()) {
    throw Error(fmt::format("there is no row {}: the problem has {}", row, matrix.rows()));
  }
  const std::span<const double> held = matrix.row(row).values;
  require_finite(values, held.size(), "row");
  if (values.data() != held.data()) {
    std::ranges::copy(values, matrix.values().begin() + (held.data() - matrix.values().data()));
  }
  changes_.matrix = true;
}

void SolverState::start_from(std::span<const double> x) {
  require_finite(x, start_.size(), "the start");
  std::ranges::copy(x, start_.begin());
  engine_.start_at(start_);
}

void SolverState::set_limits(double time_limit, std::optional<std::int64_t> step_limit) {
  require_limits(time_limit, step_limit);
  options_.time_limit = time_limit;
  options_.step_limit = step_limit;
}

}  // namespace smm
