// The engine's set-up and updates. A solve is in engine_solve.cpp.
#include "infer/engine.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/lp/validation.hpp"
#include "core/support/memory.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Per row and column: the walls' arrays, a direction, the image's arms and the result.
constexpr double kBytesPerWall = 200.0;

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
  const double needed = Arms::bytes_needed(matrix.columns()) +
                        2.0 * sizeof(double) * static_cast<double>(matrix.values().size()) +
                        kBytesPerWall * (1.0 * matrix.rows() + matrix.columns());
  if (!fits_in_memory(needed)) {
    throw Error(fmt::format(
        "a problem of {} columns and {} rows needs {:.1f} GB for the dense kernel, and {:.1f} GB "
        "are available: use a sparse solver such as HiGHS",
        matrix.columns(), matrix.rows(), needed / 1e9, memory_limit() / 1e9));
  }
  return problem;
}

}  // namespace

Engine::Engine(Problem problem, Options options, const Team& team)
    : problem_(checked(std::move(problem))),
      options_(checked(std::move(options))),
      face_(problem_, team, options_.threads, arena_),
      checker_(problem_, team, arena_, face_.walls().matrix().threads()),
      walk_(face_, options_, checker_, arena_),
      guide_(make_steering(options_, face_, arena_)),
      start_room_(arena_.take<double>(problem_.cost.size())),
      best_point_(arena_.take<double>(problem_.cost.size())) {
  for (auto* vector : {&result_.x, &result_.reduced_costs, &result_.ray})
    vector->reserve(problem_.cost.size());
  for (auto* vector : {&result_.duals, &result_.farkas}) vector->reserve(problem_.row_lower.size());
  set_up_time_ = Walk::Clock::now() - created_;
}

void Engine::update(const Update& update) {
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

void Engine::update_row(int row, std::span<const double> values) {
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

void Engine::start_from(std::span<const double> x) {
  require_finite(x, start_room_.size(), "the start");
  std::ranges::copy(x, start_room_.begin());
  start_ = start_room_;
  must_start_ = true;
}

void Engine::set_limits(double time_limit, std::optional<std::int64_t> step_limit) {
  require_limits(time_limit, step_limit);
  options_.time_limit = time_limit;
  options_.step_limit = step_limit;
}

}  // namespace smm
