#pragma once

#include <memory>

#include "infer/walk.hpp"
#include "smm/solver.hpp"

namespace smm {

/// What is behind a Solver: it takes in updates, runs the walk, and lets no verdict out before the
/// checker has passed its proof. See Solver for the functions that they share.
///
/// In a team each member passes its own run of the rows, in the order of their ranks, and all
/// the columns. Duals and Farkas multipliers then come back for that member's rows.
class Engine {
 public:
  Engine(Problem problem, Options options, const Team& team = Team::alone());

  const Result& solve() { return solve(*guide_); }
  /// The same walk under another steering: for sampling and measuring.
  const Result& solve(Steering& guide);

  void update(const Update& update);
  void update_row(int row, std::span<const double> values);
  void start_from(std::span<const double> x);
  void set_limits(double time_limit, std::optional<std::int64_t> step_limit);

  /// Refines every answer, at the cost of about a step. People who read one want 3 rather than
  /// 2.9999999999999996.
  void always_polish() { always_polishes_ = true; }

  const Problem& problem() const { return problem_; }
  const Face& face() const { return face_; }

 private:
  bool take_position();
  Status walk_to_verdict(Steering& guide);
  bool proves_at_once(Status claim, int round);
  bool proves(Status verdict);
  bool find_ray();
  bool seek_foot_of_ray();
  bool forgive_violations();
  void tighten(Status failed);
  void keep_best_point();

  Walk::Clock::time_point created_ = Walk::Clock::now();
  Problem problem_;
  Options options_;
  Arena arena_;
  Face face_;
  ProofChecker checker_;
  Walk walk_;
  std::unique_ptr<Steering> guide_;
  Result result_;
  std::chrono::duration<double> set_up_time_{};

  Face::Changes changes_{true, true, true};
  bool must_start_ = true;
  std::span<double> start_room_;
  std::span<const double> start_;  // Empty for the default.
  bool was_cut_short_ = false;
  bool always_polishes_ = false;
  int failed_proofs_ = 0;
  bool has_ray_ = false;
  double forgivable_ = 0.0;
  std::span<double> best_point_;  // The best feasible point that a solve cut short has found.
  bool has_best_point_ = false;
};

}  // namespace smm
