// The solver's set-up, and what can be changed between solves.
#include "infer/solver_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/lp/validation.hpp"
#include "core/support/memory.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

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
                         const WarmStart& warm_start, const Engines* narrower)
    : problem_(data.problem),
      result_(data.result),
      are_duals_zero_(options.threads > 1 && !set_up.is_edited),
      first_largest_entry_(validate_beside_duals(data, options.threads, are_duals_zero_)),
      set_up_(set_up),
      options_(checked(std::move(options))),
      change_log_(problem_, arena_),
      planner_{problem_, options_, make_layout(problem_.matrix, options_, set_up),
               arena_.take<double>(problem_.cost.size())},
      checker_(problem_.matrix, Scenario::of(problem_), arena_, options_.tolerance,
               options_.threads, first_largest_entry_),
      monitor_(job_, options_),
      starts_(job_, options_),
      engines_(job_, options_, layout(), checker_),
      prover_(job_, problem_, checker_, result_, are_duals_zero_),
      best_point_(job_, checker_) {
  const Matrix& matrix = problem_.matrix;
  if (!set_up.is_edited) require_family_fits(matrix, options_);
  if (layout().has_prediction) {
    if (!set_up_.learned) set_up_.learned = LearnedCore::make(matrix, family_for(options_));
    if (!layout().has_core) starts_.predict_by(set_up_.learned);
    model_choice_.emplace(set_up_.learned->model());
  }
  const bool has_factors = engines_.set_up(set_up_, narrower);
  if (layout().is_sparse) presolve_ = &arena_.make<Presolve>(matrix, arena_);
  if (layout().has_interior) starts_.add_interior(engines_.simplex(), monitor_);
  engines_.set_aside(Starts::spare_bytes(matrix, layout()) + Prover::spare_bytes(matrix));
  take_warm_start(warm_start);
  if (has_factors) {
    engine_ = &engines_.simplex();
    change_log_.clear();
    change_log_.note_cost();
  }
  result_.basis.columns.reserve(problem_.cost.size());
  result_.basis.rows.reserve(problem_.row_lower.size());
  for (auto* vector : {&result_.x, &result_.reduced_costs, &result_.ray})
    vector->reserve(problem_.cost.size());
  result_.farkas.reserve(problem_.row_lower.size());
  set_up_time_ = Budget::Clock::now() - created_;
}

// The core's engine keeps the old matrix, whose optimum is still a start.
void SolverState::forget_family() {
  family_.reset();
  set_up_.learned.reset();
}

void SolverState::update(const Update& update) { apply(update, validate(update, problem_)); }

void SolverState::apply(const Update& update, double largest_entry) {
  if (!update.matrix.empty()) forget_family();
  change_log_.apply(update);
  if (!update.matrix.empty()) checker_.notice_matrix(largest_entry);
  if (!update.row_lower.empty() || !update.row_upper.empty()) checker_.row_scan().notice_sides();
}

void SolverState::update_row(int row, std::span<const double> values) {
  const Matrix& matrix = problem_.matrix;
  if (row < 0 || row >= matrix.rows()) {
    throw Error(fmt::format("there is no row {}: the problem has {}", row, matrix.rows()));
  }
  const std::span<const double> held = matrix.row(row).values;
  const double largest_entry = require_finite(values, held.size(), "row");
  forget_family();
  if (values.data() != held.data()) {
    const std::ptrdiff_t first = held.data() - matrix.values().data();
    std::ranges::copy(values, problem_.matrix.values().begin() + first);
  }
  checker_.notice_matrix(std::max(checker_.row_scan().largest_entry(), largest_entry));
  change_log_.note_matrix();
}

void SolverState::start_from(std::span<const double> x) {
  require_finite(x, problem_.cost.size(), "the start");
  starts_.given().hold_point(x);
  asked_ = Start::given;
}

void SolverState::start_from(std::span<const double> x, std::span<const double> duals) {
  require_finite(x, problem_.cost.size(), "the start");
  require_finite(duals, problem_.row_lower.size(), "duals");
  starts_.given().hold_solution(x, duals);
  asked_ = Start::given;
}

void SolverState::start_from_basis(const Basis& basis) {
  validate(basis, problem_);
  starts_.given().hold_basis({basis.columns, basis.rows});
  asked_ = Start::given;
}

void SolverState::set_start(Start start) {
  if (start == Start::given) throw Error("a given start needs its point or basis");
  asked_ = start;
}

void SolverState::set_limits(double time_limit, std::optional<std::int64_t> step_limit) {
  require_limits(time_limit, step_limit);
  options_.time_limit = time_limit;
  options_.step_limit = step_limit;
}

WarmStart SolverState::warm_start() {
  WarmStart warm{.asked = asked_};
  warm.was_cut_short = was_cut_short_;
  const bool is_given = asked_ == Start::given;
  if (!is_given && (!has_previous_ || stage_ < Stage::reduced_walk)) return warm;
  const HeldStart& start = is_given ? starts_.given() : starts_.previous();
  std::span<const double> point = start.held().point;
  if (!is_given && engine_ != nullptr) {
    warm.basis = {std::vector<std::int8_t>(problem_.cost.size()),
                  std::vector<std::int8_t>(problem_.row_lower.size())};
    write_basis(*warm.basis);  // A callback may have thrown since the last result.
    point = result_.x.size() == problem_.cost.size() ? result_.x : start.last_point();
  } else if (const std::optional<BasisView>& basis = start.held().basis) {
    warm.basis = {{basis->columns.begin(), basis->columns.end()},
                  {basis->rows.begin(), basis->rows.end()}};
  }
  warm.point.assign(point.begin(), point.end());
  return warm;
}

void SolverState::take_warm_start(const WarmStart& warm) {
  asked_ = warm.asked;
  was_cut_short_ = warm.was_cut_short;
  has_previous_ = asked_ != Start::given && warm.basis;
  HeldStart& start = asked_ == Start::given ? starts_.given() : starts_.previous();
  if (warm.basis) {
    validate(*warm.basis, problem_);
    start.hold_basis({warm.basis->columns, warm.basis->rows});
  }
  if (!warm.point.empty()) {
    if (warm.point.size() != problem_.cost.size()) throw Error("the start has a wrong size");
    start.add_point(warm.point);
  }
}

const Engines* SolverState::reusable_engines() const {
  const bool is_reusable = is_standing() && plan_.engine == EngineKind::simplex && has_previous_ &&
                           !asked_ && !change_log_.changes().matrix && !prover_.has_repairs();
  return is_reusable ? &engines_ : nullptr;
}

bool SolverState::is_solved() const {
  return is_standing() && stage_ == Stage::done && !change_log_.changes().any() &&
         is_verdict(result_.status);
}

}  // namespace smm
