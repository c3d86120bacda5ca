#include "smm/solver.hpp"

#include <array>
#include <utility>

#include "infer/engine.hpp"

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

Solver::Solver(Problem problem, Options options)
    : engine_(std::make_unique<Engine>(std::move(problem), std::move(options))) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

const Result& Solver::solve() { return engine_->solve(); }
void Solver::update(const Update& update) { engine_->update(update); }
void Solver::update_row(int row, std::span<const double> values) {
  engine_->update_row(row, values);
}
void Solver::start_from(std::span<const double> x) { engine_->start_from(x); }
const Problem& Solver::problem() const { return engine_->problem(); }

void Solver::set_limits(double time_limit, std::optional<std::int64_t> step_limit) {
  engine_->set_limits(time_limit, step_limit);
}

}  // namespace smm
