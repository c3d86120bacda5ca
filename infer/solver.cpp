#include "smm/solver.hpp"

#include <array>
#include <utility>

#include "infer/solver_state.hpp"
#include "infer/team_solver.hpp"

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

Solver make_team_solver(Problem own_rows, Options options, const Team& team) {
  return {std::move(own_rows), std::move(options), team};
}

Solver::Solver(Problem problem, Options options, const Team& team)
    : state_(std::make_unique<SolverState>(std::move(problem), std::move(options), team)) {}
Solver::Solver(Problem problem, Options options)
    : Solver(std::move(problem), std::move(options), Team::alone()) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

const Result& Solver::solve() { return state_->solve(); }
void Solver::update(const Update& update) { state_->update(update); }
void Solver::update_row(int row, std::span<const double> values) {
  state_->update_row(row, values);
}
void Solver::start_from(std::span<const double> x) { state_->start_from(x); }
const Problem& Solver::problem() const { return state_->problem(); }

void Solver::set_callback(std::function<bool(const Progress&)> on_step) {
  state_->set_callback(std::move(on_step));
}

void Solver::set_limits(double time_limit, std::optional<std::int64_t> step_limit) {
  state_->set_limits(time_limit, step_limit);
}

}  // namespace smm
