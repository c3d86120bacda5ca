#pragma once

#include <vector>

#include "infer/solver_set_up.hpp"

namespace smm::test {

/// The default, the interior point, and each walk on each factorisation.
inline std::vector<Solver> solvers_for(const Problem& problem, Options options = {}) {
  std::vector<Solver> solvers;
  solvers.emplace_back(problem, options);
  Options interior = options;
  interior.method = Method::interior;
  solvers.emplace_back(problem, interior);
  for (const Factorisation factorisation : {Factorisation::dense, Factorisation::sparse}) {
    for (const Walk walk : {Walk::primal, Walk::dual}) {
      options.walk = walk;
      solvers.push_back(make_solver(problem, options, {.factorisation = factorisation}));
    }
  }
  return solvers;
}

}  // namespace smm::test
