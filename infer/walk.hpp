#pragma once

#include <chrono>
#include <optional>

#include "core/lp/proof.hpp"
#include "infer/guide.hpp"

namespace smm {

/// The one walk, whoever steers it: it counts the steps, keeps the limits and notices a stall.
class Walk {
 public:
  using Clock = std::chrono::steady_clock;

  Walk(Face& face, const Options& options, const ProofChecker& checker, Arena& arena);

  /// Starts the counts and the limits of one solve.
  void begin(Clock::time_point start);
  /// Tells Options::on_step where the walk stands. False if it is to stop.
  bool report();

  /// Walks until no arm rises or a ray meets no wall, and returns that as a verdict that is yet to
  /// be proven; or until it must stop, and returns why.
  Status run(Steering& guide);

  /// For the rest of this solve, every step is a fallback.
  void dismiss_guide() { is_dismissed_ = true; }

  const Steps& steps() const { return steps_; }
  /// After Status::unbounded, the ray.
  Direction& direction() { return direction_; }
  /// For factorisations: true once they have run well past the time limit.
  const Face::Abort& abort() const { return abort_; }

 private:
  std::optional<Status> reached_limit() const;
  bool is_past(double seconds) const;
  bool guide_has_stalled() const;

  Face& face_;
  const Options& options_;
  const ProofChecker& checker_;
  ExactRule exact_rule_;
  Direction direction_;
  std::span<double> reported_point_;
  Face::Abort abort_;
  std::int64_t patience_;
  Clock::time_point start_;
  Steps steps_;
  bool is_dismissed_ = false;
  int zero_steps_ = 0;  // In a row.
};

}  // namespace smm
