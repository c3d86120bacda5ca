#pragma once

#include <vector>

#include "core/simplex/family/substitution.hpp"
#include "infer/batch/gpu/job.hpp"

namespace smm::gpu {

/// A Substitution and its transpose, cut into sums that many threads can take at a time. Unlike the
/// CPU's, the transpose does not clear the targets' places.
struct ScheduledSolve {
  /// The arrays of a Schedule.
  struct Sums {
    std::vector<Schedule::Sum> sums;
    std::vector<int> targets;
    std::vector<int> starts;
  };

  /// It works on a vector of so many walls.
  ScheduledSolve(const Substitution& substitution, int walls);

  Sums forward;
  Sums transposed;
  int places;  ///< The walls, and room for partial sums.
};

}  // namespace smm::gpu
