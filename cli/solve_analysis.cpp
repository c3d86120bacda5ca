#include "cli/solve_analysis.hpp"

#include <algorithm>

#include "cli/program.hpp"
#include "core/lp/row_product.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

// A miss below this share of a row's terms comes from the arithmetic, and not from the data.
constexpr double kRoundOff = 1e-12;

bool misses_a_row(const Problem& problem, std::span<const double> x) {
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const Matrix::Row row = problem.matrix.row(i);
    const double activity = product(row, x);
    const double miss = std::max(problem.row_lower[i] - activity, activity - problem.row_upper[i]);
    if (miss > kRoundOff * (1.0 + terms_of(row, x))) return true;
  }
  return false;
}

std::vector<Clash> clashes_of(std::span<const int> indices, std::span<const std::int8_t> sides,
                              std::span<const double> lower, std::span<const double> upper) {
  std::vector<Clash> clashes(indices.size());
  for (std::size_t k = 0; k < indices.size(); ++k)
    clashes[k] = {indices[k], sides[k], lower[indices[k]], upper[indices[k]]};
  return clashes;
}

Explanation explain(Solver& solver) {
  const Conflict conflict = solver.conflict();
  const Problem& problem = solver.problem();
  return {clashes_of(conflict.rows, conflict.row_sides, problem.row_lower, problem.row_upper),
          clashes_of(conflict.columns, conflict.column_sides, problem.lower, problem.upper),
          conflict.is_irreducible};
}

}  // namespace

Analysis analyse(const Problem& problem, const Result& result, const SolveArguments& arguments) {
  Analysis analysis;
  if (arguments.json && result.x.size() == problem.cost.size()) {
    for (int i = 0; i < problem.matrix.rows(); ++i)
      analysis.activities.push_back(product(problem.matrix.row(i), result.x) + 0.0);  // Not -0.
  }
  analysis.misses_a_row =
      !arguments.json && result.violation > 0.0 && misses_a_row(problem, result.x);
  return analysis;
}

Analysis analyse(Solver& solver, const Result& result, const SolveArguments& arguments) {
  Analysis analysis = analyse(solver.problem(), result, arguments);
  try {
    if (arguments.explain && result.status == Status::infeasible) {
      solver.set_limits(std::max(arguments.time_limit - result.seconds, 0.0), std::nullopt);
      analysis.explanation = explain(solver);
    }
    if (arguments.ranging && result.status == Status::optimal) analysis.ranging = solver.ranging();
  } catch (const Error& error) {
    warn(error.what());
  }
  return analysis;
}

}  // namespace smm::cli
