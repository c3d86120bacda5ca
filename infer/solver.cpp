#include "smm/solver.hpp"

#include <array>
#include <new>
#include <utility>

#include "core/support/ieee_arithmetic.hpp"
#include "core/support/memory.hpp"
#include "infer/solver_set_up.hpp"
#include "infer/solver_state.hpp"

namespace smm {

std::string_view to_string(Status status) {
  constexpr std::array<std::string_view, 8> kNames{"optimal",    "infeasible", "unbounded",
                                                   "stalled",    "inaccurate", "time_limit",
                                                   "step_limit", "interrupted"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::string_view to_string(Guide guide) {
  constexpr std::array<std::string_view, 3> kNames{"network", "exact", "edge"};
  return kNames.at(static_cast<std::size_t>(guide));
}

std::string_view to_string(Method method) {
  constexpr std::array<std::string_view, 3> kNames{"automatic", "simplex", "surface"};
  return kNames.at(static_cast<std::size_t>(method));
}

std::string_view to_string(Walk walk) {
  constexpr std::array<std::string_view, 3> kNames{"automatic", "primal", "dual"};
  return kNames.at(static_cast<std::size_t>(walk));
}

std::string_view to_string(Start start) {
  constexpr std::array<std::string_view, 4> kNames{"plain", "previous", "network", "given"};
  return kNames.at(static_cast<std::size_t>(start));
}

Solver make_solver(Problem problem, Options options, const SolverSetUp& set_up) {
  return {std::move(problem), std::move(options), set_up};
}

Solver::Solver(Problem problem, Options options, const SolverSetUp& set_up) try
    : data_(std::make_unique<SolverData>(std::move(problem))),
      state_(std::make_unique<SolverState>(*data_, std::move(options), set_up)) {
  require_ieee_arithmetic();
  require_family_fits(data_->problem.matrix, state_->options());
} catch (const std::bad_alloc&) {
  fail_for_memory("set up the problem");
}
Solver::Solver(Problem problem, Options options)
    : Solver(std::move(problem), std::move(options), SolverSetUp{}) {}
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

void Solver::update(const Update& update) { state_->update(update); }
void Solver::update_row(int row, std::span<const double> values) {
  state_->update_row(row, values);
}
void Solver::start_from(std::span<const double> x) { state_->start_from(x); }
void Solver::start_from_basis(const Basis& basis) { state_->start_from_basis(basis); }
void Solver::set_start(Start start) { state_->set_start(start); }
const Problem& Solver::problem() const { return state_->problem(); }

void Solver::set_callback(std::function<bool(const Progress&)> on_step) {
  state_->set_callback(std::move(on_step));
}

void Solver::set_limits(double time_limit, std::optional<std::int64_t> step_limit) {
  state_->set_limits(time_limit, step_limit);
}

}  // namespace smm
