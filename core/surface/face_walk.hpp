#pragma once

#include "core/lp/engine.hpp"
#include "core/surface/steering.hpp"

namespace smm {

/// What a walk does where its guide stalls.
enum class Fallback {
  exact_step,  ///< The exact rule takes that step.
  stop,
  needless,  ///< The guide is the exact rule.
};

/// The primal walk over faces, whoever steers it. It counts its steps and notices a stall.
class FaceWalk {
 public:
  FaceWalk(Face& face, const Job& job, Fallback fallback);

  /// Gives the guide a fresh chance, for a new solve.
  void begin() { is_dismissed_ = false; }
  /// Tells an observer where the walk stands. False if it is to stop.
  bool report();

  /// Walks until no arm rises or a ray meets no wall, and returns that as a verdict that is yet to
  /// be proven; or until it must stop, and returns why.
  Status run(Steering& guide);

  /// For the rest of this solve, every step is a fallback.
  void dismiss_guide() { is_dismissed_ = true; }

  /// After Status::unbounded, the ray.
  Direction& direction() { return direction_; }

 private:
  bool guide_has_stalled() const;

  Face& face_;
  Budget& budget_;
  Fallback fallback_;
  ExactRule exact_rule_;
  Direction direction_;
  std::span<double> reported_point_;
  std::int64_t patience_;
  bool is_dismissed_ = false;
  int zero_steps_ = 0;  // In a row.
};

}  // namespace smm
