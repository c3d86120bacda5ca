#pragma once

#include "smm/solver.hpp"

namespace smm {

/// Of Options::tolerance: a larger miss is no rounding.
inline constexpr double kLargestTolerance = 0.01;

/// How the active set is factorised.
enum class Factorisation { automatic, dense, sparse };

/// What the program, the tests and the benchmarks may set, and users need not.
struct SolverSetUp {
  Factorisation factorisation = Factorisation::automatic;
  bool is_edited = false;
};

Solver make_solver(Problem problem, Options options, const SolverSetUp& set_up);

/// Whether the options ask for the surface method, or imply it.
bool implies_surface(const Options& options);
bool is_factorised_sparsely(const Matrix& matrix, const Options& options);

}  // namespace smm
