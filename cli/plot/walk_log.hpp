#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

#include "smm/solver.hpp"

namespace smm::plot {

using Point = Eigen::Vector3d;

/// Where a walk stood after some step.
struct Stop {
  Steps steps;
  Point x = Point::Zero();  ///< The first three variables.
  double objective = 0.0;
  bool feasible = false;
  int active = 0;
};

/// What a picture needs of a walk, in bounded memory: of a long walk it keeps the start, evenly
/// spaced stops and the end.
/// Invariant: there are at most kCapacity stops, and all but the last lie at multiples of stride().
class WalkLog {
 public:
  static constexpr std::size_t kCapacity = 1000;

  void record(const Progress& progress);

  std::span<const Stop> stops() const { return stops_; }
  /// The steps from one stop to the next, but for the last.
  std::int64_t stride() const { return stride_; }

 private:
  std::vector<Stop> stops_;
  std::int64_t stride_ = 1;
};

}  // namespace smm::plot
