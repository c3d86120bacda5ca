// Starts tried on held-out scenarios: to choose a family model, and to report on it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/support/stop.hpp"
#include "datasets/scenarios.hpp"
#include "model/family_model.hpp"

namespace smm {

/// How one start did, on the scenarios that have an optimum. Times are of update and solve.
struct TrialScore {
  std::string name;
  double steps = 0.0;  ///< The mean, like the next two.
  double work = 0.0;
  double seconds = 0.0;
  double median_seconds = 0.0;
  double p99_seconds = 0.0;
};

struct FamilyReport {
  enum Row { kChosen, kNetwork, kUntrained, kPrevious, kPlain, kNearest };

  std::size_t scenarios = 0;
  std::vector<TrialScore> starts;  ///< By Row.
};

/// The shipped model, which steers the walks, with this start.
Network with_shipped(const FamilyModel& family);

/// The first third of the scenarios makes the choices, which depend on no clock, and the rest the
/// report. Each start goes through them in their order. Every function throws Stopped.
/// Invariant: both parts have two scenarios or more, of which the first only warms the solvers up.
class FamilyTrial {
 public:
  /// Throws Error if there are too few.
  FamilyTrial(const Scenarios& held_out, StopRequest should_stop);

  /// The edge rule from the last basis.
  const TrialScore& previous() const { return previous_; }
  /// From the model's prediction. It also sets the drift from which that should be the better
  /// start.
  TrialScore calibrate(FamilyModel& family) const;
  FamilyReport report(const FamilyModel& family, const FamilyModel& untrained,
                      const FamilyModel& nearest) const;

 private:
  struct Entrant;

  std::span<const double> scenario(std::size_t number) const;
  std::vector<TrialScore> race(std::span<const Entrant> entrants, std::size_t first,
                               std::size_t end, std::size_t& optimal) const;
  TrialScore try_alone(const Entrant& entrant) const;
  double mean_drift(const FamilyModel& family) const;

  const Scenarios& scenarios_;
  StopRequest should_stop_;
  std::vector<double> entries_;
  std::size_t split_;
  TrialScore previous_;
  TrialScore standstill_;  // Of solves that have nothing left to do.
};

}  // namespace smm
