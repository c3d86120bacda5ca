#include "cli/solve_analysis.hpp"

#include <algorithm>

#include "cli/program.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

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

Analysis analyse(Solver& solver, const Result& result, const SolveArguments& arguments) {
  Analysis analysis;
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
