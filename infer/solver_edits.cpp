// An edit makes the new problem and a new state for it, which begins where the old one stood.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <utility>

#include "core/lp/edits.hpp"
#include "core/support/memory.hpp"
#include "infer/solver_state.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

void adopt(Problem edited, const WarmStart& warm_start, SolverData& data,
           std::unique_ptr<SolverState>& state, const Engines* narrower = nullptr) {
  const SolverSetUp set_up{.factorisation = state->set_up().factorisation, .is_edited = true};
  std::swap(data.problem, edited);
  try {
    state = std::make_unique<SolverState>(data, state->options(), set_up, warm_start, narrower);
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
  for (std::size_t j = problem().cost.size(); j < edited.cost.size(); ++j) {
    const double low = edited.lower[j];
    const double high = edited.upper[j];
    if (warm_start.basis)
      warm_start.basis->columns.push_back(std::abs(high) < std::abs(low) ? 1 : -1);
    if (!warm_start.point.empty()) warm_start.point.push_back(std::max(std::min(0.0, high), low));
  }
  adopt(std::move(edited), warm_start, *data_, state_, state_->reusable_engines());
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

}  // namespace smm
