#pragma once

#include <span>

#include "core/surface/surface_engine.hpp"

namespace smm {

/// One walk over faces under the caller's own steering, for sampling and measuring. It proves
/// nothing, and never falls back.
class SteeredWalk {
 public:
  /// Throws Error for a problem that a Solver would refuse.
  explicit SteeredWalk(Problem problem);

  const Face& face() const { return engine_.face(); }
  /// An empty start is the plain one.
  void run(std::span<const double> start, Steering& guide);

 private:
  Problem problem_;
  Arena arena_;
  Budget budget_;
  SurfaceEngine engine_;
};

}  // namespace smm
