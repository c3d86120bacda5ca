#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "infer/solver_set_up.hpp"
#include "smm/solver.hpp"

namespace smm {

/// A problem and where its walk begins.
struct Instance {
  Problem problem;
  std::vector<double> start;  ///< Empty for the solver's default start.
};

/// Problems by number. It is called from several threads at once.
using InstanceSupply = std::function<Instance(std::uint64_t)>;

inline Result solve(const Instance& instance, const Options& options,
                    const SolverSetUp& set_up = {}) {
  Solver solver = make_solver(instance.problem, options, set_up);
  if (!instance.start.empty()) solver.start_from(instance.start);
  return solver.solve();
}

/// What the face network steers, whatever the solver would choose.
inline Result solve_over_faces(const Instance& instance, Options options) {
  options.walk = Walk::primal;
  return solve(instance, options, {.factorisation = Factorisation::dense});
}

}  // namespace smm
