#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "smm/solver.hpp"

namespace smm {

/// A problem and where its walk begins.
struct Instance {
  Problem problem;
  std::vector<double> start;  ///< Empty for the solver's default start.
};

/// Problems by number. It is called from several threads at once.
using InstanceSupply = std::function<Instance(std::uint64_t)>;

inline Result solve(const Instance& instance, const Options& options) {
  Solver solver(instance.problem, options);
  if (!instance.start.empty()) solver.start_from(instance.start);
  return solver.solve();
}

/// What the face network steers, whatever the solver would choose.
inline Result solve_over_faces(const Instance& instance, Options options) {
  options.method = Method::surface;
  return solve(instance, options);
}

}  // namespace smm
