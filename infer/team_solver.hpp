#pragma once

#include <utility>

#include "core/support/team.hpp"
#include "smm/solver.hpp"

namespace smm {

/// How the active set is factorised.
enum class Factorisation { automatic, dense, sparse };

/// What the program, the tests and the benchmarks may set, and users need not.
struct SolverSetUp {
  const Team& team = Team::alone();
  Factorisation factorisation = Factorisation::automatic;
  bool is_edited = false;
};

Solver make_solver(Problem problem, Options options, const SolverSetUp& set_up);

/// Whether a solver on its own would use what a team cannot share: the sparse factorisation, or a
/// family model.
bool is_best_solved_alone(const Matrix& matrix, const Options& options);

/// One member's Solver. Each passes its own run of the rows, in the order of their ranks, and all
/// the columns. Multipliers and the basis's rows are then that member's. Either all members have a
/// callback or none.
inline Solver make_team_solver(Problem own_rows, Options options, const Team& team) {
  return make_solver(std::move(own_rows), std::move(options), {team});
}

}  // namespace smm
