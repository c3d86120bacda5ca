#include "smm/solver.hpp"

#include <new>
#include <utility>

#include "core/lp/edits.hpp"
#include "core/lp/shared_matrix.hpp"
#include "core/simplex/sensitivity.hpp"
#include "core/support/ieee_arithmetic.hpp"
#include "core/support/memory.hpp"
#include "infer/batch/family_solver.hpp"
#include "infer/solver_set_up.hpp"
#include "infer/solver_state.hpp"
#include "smm/error.hpp"

namespace smm {

Solver make_solver(Problem problem, Options options, const SolverSetUp& set_up,
                   const WarmStart& warm_start) {
  return {std::move(problem), std::move(options), set_up, warm_start};
}

void update_unchecked(Solver& solver, const Update& vectors) { solver.state_->apply(vectors, 0.0); }

Snapshot snapshot_of(const Solver& solver) {
  SolverState& state = *solver.state_;
  return {state.options(), state.set_up(), state.warm_start()};
}

Solver::Solver(Problem problem, Options options, const SolverSetUp& set_up,
               const WarmStart& warm_start) try
    : data_(std::make_unique<SolverData>(std::move(problem))),
      state_(std::make_unique<SolverState>(*data_, std::move(options), set_up, warm_start)) {
  require_ieee_arithmetic();
} catch (const std::bad_alloc&) {
  fail_for_memory("set up the problem");
}
Solver::Solver(Problem problem, Options options)
    : Solver(std::move(problem), std::move(options), {}, {}) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

const Result& Solver::solve() {
  try {
    return state_->solve();
  } catch (const std::bad_alloc&) {
    fail_for_memory("factorise the basis");
  }
}

std::vector<double> Solver::activities() const {
  const std::vector<double>& x = data_->result.x;
  if (x.size() != problem().cost.size()) {
    if (x.empty()) return {};
    throw Error("the columns have changed since the last solve; solve again first");
  }
  std::vector<double> values(problem().row_lower.size());
  state_->checker().write_activities(x, values);
  return values;
}

Solver Solver::copy() const try {
  const Problem& own = problem();
  Snapshot snapshot = snapshot_of(*this);
  std::shared_ptr<const SharedMatrix>& shared = snapshot.set_up.shared;
  if (!shared || !shared->is_same_as(own.matrix)) shared = data_->shared.lock();
  if (!shared || !shared->is_same_as(own.matrix))
    data_->shared = shared = std::make_shared<SharedMatrix>(own.matrix, state_->layout().is_sparse);
  Solver copy(with_matrix(own, shared->share()), std::move(snapshot.options), snapshot.set_up,
              snapshot.warm_start);
  if (state_->family()) copy.state_->family() = std::make_shared<FamilySolver>(*state_->family());
  copy.state_->spare_workspace() = state_->spare_workspace();
  return copy;
} catch (const std::bad_alloc&) {
  fail_for_memory("copy the solver");
}

Ranging Solver::ranging() const try {
  if (!state_->is_solved() || data_->result.status != Status::optimal)
    throw Error("ranging needs an optimum: solve first, and again after each change");
  Options options;
  options.on_poll = state_->options().on_poll;
  Budget budget;
  Arena arena;
  Monitor monitor({problem(), budget, arena}, options);
  budget.begin(Budget::Clock::now(), monitor.begin());
  return find_ranges(problem(), data_->result, budget);
} catch (const std::bad_alloc&) {
  fail_for_memory("find the ranges");
}

void Solver::update(const Update& update) try {
  const auto shared = data_->shared.lock();  // The new values may lie in it.
  state_->update(update);
} catch (const std::bad_alloc&) {
  fail_for_memory("change the matrix");
}

void Solver::update_row(int row, std::span<const double> values) try {
  const auto shared = data_->shared.lock();  // Likewise.
  state_->update_row(row, values);
} catch (const std::bad_alloc&) {
  fail_for_memory("change the matrix");
}

void Solver::start_from(std::span<const double> x) { state_->start_from(x); }
void Solver::start_from(std::span<const double> x, std::span<const double> duals) {
  state_->start_from(x, duals);
}
void Solver::start_from_basis(const Basis& basis) { state_->start_from_basis(basis); }
void Solver::set_start(Start start) { state_->set_start(start); }
std::string Solver::progress() const { return state_->monitor().progress(); }
const Problem& Solver::problem() const { return data_->problem; }

void Solver::set_callback(std::function<bool(const Progress&)> on_step) {
  state_->options().on_step = std::move(on_step);
}

void Solver::set_poll(std::function<bool(const Steps&)> on_poll) {
  state_->options().on_poll = std::move(on_poll);
}

void Solver::set_limits(double time_limit, std::optional<std::int64_t> step_limit) {
  state_->set_limits(time_limit, step_limit);
}

}  // namespace smm
