// What a solve leaves in its result, wherever it has ended.
#include <algorithm>
#include <limits>

#include "core/lp/row_product.hpp"
#include "infer/solver_state.hpp"

namespace smm {

void SolverState::write_basis(Basis& basis) {
  if (stage_ < Stage::reduced_walk) {
    std::ranges::fill(basis.columns, -1);
    std::ranges::fill(basis.rows, 0);
  } else if (stage_ == Stage::reduced_walk) {
    engines_.simplex().write_sides_and_costs(presolve_->reduced_sides(),
                                             presolve_->reduced_costs());
    presolve_->restore_basis(basis.columns, basis.rows);
  } else {
    engine_->write_basis(basis);
  }
}

// A dual walk has no feasible point of its own, so the starts are tried too.
void SolverState::find_best_point() {
  const std::span<double> x = planner_.scratch;
  best_point_.check();
  if (is_standing() && engine_->write_best_point(x)) best_point_.offer(x);
  best_point_.offer(starts_.given().last_point());
  best_point_.offer(starts_.previous().last_point());
  if (!best_point_.exists()) {
    write_plain_start(problem_, x);
    best_point_.offer(x);
  }
  if (result_.looks > 0 && result_.start == Start::network && best_point_.exists()) {
    starts_.looks().write_reached_point(best_point_.point(), x);
    best_point_.offer(x);
  }
}

// The prover has written the proof.
void SolverState::write_result(Status status) {
  constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
  write_basis(result_.basis);
  if (status != Status::optimal) {
    result_.duals.clear();
    result_.reduced_costs.clear();
  }
  if (status != Status::infeasible) result_.farkas.clear();
  if (status != Status::unbounded) result_.ray.clear();
  if (status == Status::infeasible) result_.x.clear();
  if (!is_verdict(status)) {
    find_best_point();
    result_.x.assign(best_point_.point().begin(), best_point_.point().end());
  }

  const bool is_optimal = status == Status::optimal;
  result_.objective = is_optimal          ? checker_.proven_objective() + problem_.offset
                      : result_.x.empty() ? kNone
                                          : objective_value(problem_, result_.x);
  result_.objective += 0.0;  // Not -0.
  result_.violation = result_.x.empty()                      ? kNone
                      : is_optimal && !prover_.has_repairs() ? checker_.proven_violation()
                                                             : checker_.violation(result_.x);
  result_.status = status;
  result_.method = method_of(plan_, layout());
  result_.work = budget_.work();
  result_.steps = budget_.steps();
  result_.scored_steps = budget_.scored_steps();
}

}  // namespace smm
