// An edit makes the new problem and a new state for it, which begins where the old one stood.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <utility>

#include "core/lp/edits.hpp"
#include "core/support/memory.hpp"
#include "infer/solver_state.hpp"
#include "infer/verdict.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

void adopt(Problem edited, const WarmStart& warm_start, SolverData& data,
           std::unique_ptr<SolverState>& state) {
  std::swap(data.problem, edited);
  try {
    state = state->successor(data, warm_start);
  } catch (...) {
    data.problem = std::move(edited);
    throw;
  }
}

void keep(const Kept& rows, const Kept& columns, SolverData& data,
          std::unique_ptr<SolverState>& state) {
  WarmStart warm_start = state->warm_start();
  warm_start.point = kept_of(warm_start.point, columns);
  if (warm_start.basis) {
    warm_start.basis = {kept_of(warm_start.basis->columns, columns),
                        kept_of(warm_start.basis->rows, rows)};
  }
  adopt(part_of(data.problem, rows, columns), warm_start, data, state);
}

}  // namespace

void Solver::add_rows(const Matrix& matrix, std::span<const double> row_lower,
                      std::span<const double> row_upper) try {
  Problem edited = with_rows(problem(), matrix, row_lower, row_upper);
  WarmStart warm_start = state_->warm_start();
  if (warm_start.basis) warm_start.basis->rows.resize(edited.row_lower.size());
  adopt(std::move(edited), warm_start, *data_, state_);
} catch (const std::bad_alloc&) {
  fail_for_memory("edit the problem");
}

void Solver::add_columns(std::span<const double> cost, const Matrix& matrix,
                         std::span<const double> lower, std::span<const double> upper) try {
  Problem edited = with_columns(problem(), cost, matrix, lower, upper);
  WarmStart warm_start = state_->warm_start();
  warm_start.only_adds_columns = true;
  for (std::size_t j = problem().cost.size(); j < edited.cost.size(); ++j) {
    const double low = edited.lower[j];
    const double high = edited.upper[j];
    if (warm_start.basis)
      warm_start.basis->columns.push_back(std::abs(high) < std::abs(low) ? 1 : -1);
    if (!warm_start.point.empty()) warm_start.point.push_back(std::max(std::min(0.0, high), low));
  }
  adopt(std::move(edited), warm_start, *data_, state_);
} catch (const std::bad_alloc&) {
  fail_for_memory("edit the problem");
}

void Solver::remove_rows(std::span<const int> indices) try {
  const Matrix& matrix = problem().matrix;
  keep(all_but(indices, matrix.rows(), "row"), Kept(matrix.columns(), 1), *data_, state_);
} catch (const std::bad_alloc&) {
  fail_for_memory("edit the problem");
}

void Solver::remove_columns(std::span<const int> indices) try {
  const Matrix& matrix = problem().matrix;
  keep(Kept(matrix.rows(), 1), all_but(indices, matrix.columns(), "column"), *data_, state_);
} catch (const std::bad_alloc&) {
  fail_for_memory("edit the problem");
}

void Solver::replace_matrix(Matrix matrix) try {
  const Matrix& held = problem().matrix;
  if (matrix.rows() != held.rows() || matrix.columns() != held.columns()) {
    throw Error(fmt::format("the new matrix is {} x {}, but the problem's is {} x {}",
                            matrix.rows(), matrix.columns(), held.rows(), held.columns()));
  }
  adopt(with_matrix(problem(), std::move(matrix)), state_->warm_start(), *data_, state_);
} catch (const std::bad_alloc&) {
  fail_for_memory("edit the problem");
}

WarmStart SolverState::warm_start() {
  WarmStart warm_start;
  if (!origin_ && engine_ != nullptr) {
    warm_start.basis = {std::vector<std::int8_t>(problem_.cost.size()),
                        std::vector<std::int8_t>(problem_.row_lower.size())};
    engine_->write_basis(*warm_start.basis);  // A callback may have thrown since the last result.
    if (result_.x.size() == problem_.cost.size()) {
      warm_start.point = result_.x;
    } else if (carried_) {
      warm_start.point.assign(carried_->point.begin(), carried_->point.end());
    }
    return warm_start;
  }
  const Origin origin = origin_.value_or(carried_.value_or(Origin{}));
  warm_start.point.assign(origin.point.begin(), origin.point.end());
  if (const std::optional<BasisView>& basis = origin.basis) {
    warm_start.basis = {{basis->columns.begin(), basis->columns.end()},
                        {basis->rows.begin(), basis->rows.end()}};
  }
  return warm_start;
}

std::unique_ptr<SolverState> SolverState::successor(SolverData& data,
                                                    const WarmStart& warm_start) const {
  SolverSetUp set_up = set_up_;
  set_up.is_edited = true;
  const bool keeps_factors = warm_start.only_adds_columns && !origin_ && !changes_.matrix &&
                             engine_ != nullptr && !engines_.is_precise(engine_) && !has_repairs();
  auto next =
      std::make_unique<SolverState>(data, options_, set_up, keeps_factors ? &engines_ : nullptr);
  next->engine_ = next->engines_.factorised();
  if (next->engine_ != nullptr) next->changes_ = {.cost = true};
  if (warm_start.basis) next->start_from_basis(*warm_start.basis);
  Origin origin = next->origin_.value_or(Origin{});
  if (!warm_start.point.empty()) {
    std::ranges::copy(warm_start.point, next->start_point_.begin());
    next->has_start_point_ = true;
    origin.point = next->start_point_;
  }
  next->asked_ = asked_;
  next->origin_.reset();
  (origin_ ? next->origin_ : next->carried_) = origin;
  return next;
}

// Inside a face, as after an active row has gone, only the point says where the walk stood.
Origin SolverState::carried_origin() {
  const Origin origin = carried_.value_or(Origin{});
  if (!origin.basis || origin.point.empty()) return origin;
  const bool is_inside = std::ranges::count(start_sides_, 0) > std::ssize(origin.basis->rows);
  if (is_inside && checker_.is_feasible(origin.point)) return {.point = origin.point};
  return {.basis = origin.basis};
}

bool SolverState::is_solved() const {
  return engine_ != nullptr && !changes_.any() && !was_cut_short_ && is_verdict(result_.status);
}

}  // namespace smm
