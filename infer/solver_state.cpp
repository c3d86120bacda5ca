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
  if (!(options.tolerance >= 0.0 && options.tolerance <= kLargestTolerance)) {
    throw Error(fmt::format("the tolerance must be from 0 to {}, not {}", kLargestTolerance,
                            options.tolerance));
  }
  return options;
}

// Fresh memory is slow to touch. Only one thread can zero a vector, so it does that while the
// others validate. A thread on its own leaves it to the proof, which then finds the zeros in the
// cache.
double validate_beside_duals(SolverData& data, int threads, bool zeroes) {
  data.result.duals.reserve(data.problem.matrix.rows());
  return complete_and_validate(data.problem, threads, [&data, zeroes] {
    const std::size_t rows = data.problem.matrix.rows();
    commit_pages(data.result.duals.data(), sizeof(double) * rows);
    if (zeroes) data.result.duals.resize(rows);
  });
}

}  // namespace

SolverState::SolverState(SolverData& data, Options options, const SolverSetUp& set_up,
                         const Engines* narrower)
    : problem_(data.problem),
      are_duals_zero_(options.threads > 1 && !set_up.is_edited),
      first_largest_entry_(validate_beside_duals(data, options.threads, are_duals_zero_)),
      set_up_(set_up),
      options_(checked(std::move(options))),
      budget_(options_),
      checker_(problem_, arena_, options_.threads, first_largest_entry_, options_.tolerance),
      start_point_(arena_.take<double>(problem_.cost.size())),
      start_sides_(arena_.take<std::int8_t>(problem_.cost.size() + problem_.row_lower.size())),
      best_point_(arena_.take<double>(problem_.cost.size())),
      learned_(LearnedStart::make(problem_, options_, arena_)),
      engines_({problem_, options_, budget_, checker_, arena_,
                arena_.take<double>(problem_.cost.size())},
               set_up, narrower),
      result_(data.result),
      default_step_limit_(kExactPatience *
                          patience_for(problem_.matrix.rows(), problem_.matrix.columns())) {
  result_.basis.columns.reserve(problem_.cost.size());
  result_.basis.rows.reserve(problem_.row_lower.size());
  for (auto* vector : {&result_.x, &result_.reduced_costs, &result_.ray})
    vector->reserve(problem_.cost.size());
  result_.farkas.reserve(problem_.row_lower.size());
  set_up_time_ = Budget::Clock::now() - created_;
}

void SolverState::update(const Update& update) {
  const double largest_entry = validate(update, problem_);
  if (!update.matrix.empty()) checker_.row_scan().notice_matrix(largest_entry);
  if (!update.row_lower.empty() || !update.row_upper.empty()) checker_.row_scan().notice_sides();
  const auto replace = [](std::span<const double> given, std::span<double> held, bool& changed) {
    if (given.empty()) return;
    if (given.data() != held.data()) std::copy(given.begin(), given.end(), held.begin());
    changed = true;
  };
  replace(update.cost, problem_.cost, changes_.cost);
  replace(update.row_lower, problem_.row_lower, changes_.sides);
  replace(update.row_upper, problem_.row_upper, changes_.sides);
  replace(update.lower, problem_.lower, changes_.bounds);
  replace(update.upper, problem_.upper, changes_.bounds);
  changes_.sides = changes_.sides || changes_.bounds;
  replace(update.matrix, problem_.matrix.values(), changes_.matrix);
}

void SolverState::update_row(int row, std::span<const double> values) {
  Matrix& matrix = problem_.matrix;
  if (row < 0 || row >= matrix.rows()) {
    throw Error(fmt::format("there is no row {}: the problem has {}", row, matrix.rows()));
  }
  const std::span<const double> held = matrix.row(row).values;
  const double largest_entry = require_finite(values, held.size(), "row");
  RowScan& scan = checker_.row_scan();
  scan.notice_matrix(std::max(scan.largest_entry(), largest_entry));
  if (values.data() != held.data()) {
    std::ranges::copy(values, matrix.values().begin() + (held.data() - matrix.values().data()));
  }
  changes_.matrix = true;
}

void SolverState::start_from(std::span<const double> x) {
  require_finite(x, start_point_.size(), "the start");
  std::ranges::copy(x, start_point_.begin());
  has_start_point_ = true;
  origin_ = Origin{.point = start_point_};
}

void SolverState::start_from_basis(const Basis& basis) {
  validate(basis, problem_);
  std::ranges::copy(basis.columns, start_sides_.begin());
  std::ranges::copy(basis.rows, start_sides_.begin() + std::ssize(basis.columns));
  origin_ = Origin{.basis = BasisView{start_sides_.first(basis.columns.size()),
                                      start_sides_.last(basis.rows.size())}};
}

void SolverState::set_start(Start start) {
  if (start == Start::given) throw Error("a given start needs its point or basis");
  asked_ = start;
  origin_ = Origin{};
  if (start == Start::previous && (engine_ != nullptr || carried_)) origin_.reset();
}

void SolverState::set_limits(double time_limit, std::optional<std::int64_t> step_limit) {
  require_limits(time_limit, step_limit);
  options_.time_limit = time_limit;
  options_.step_limit = step_limit;
}

}  // namespace smm
