#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/support/statistics.hpp"
#include "generator/instance.hpp"
#include "ranks/communicator.hpp"

namespace smm {

struct Contender {
  std::string name;
  Options options;
};

/// How one contender did on one set of problems.
struct Score {
  Estimate solved;                ///< The share that got a verdict without any fallback step.
  int unproven = 0;               ///< Problems without a verdict, even with fallback.
  Estimate steps;                 ///< Geometric mean of the total; a solve of no steps counts as 1.
  double fallback_share = 0.0;    ///< Of all steps.
  Estimate seconds;               ///< Geometric mean.
  Estimate to_edge;               ///< Steps over the edge rule's, problem by problem.
  Estimate to_exact;              ///< Likewise.
  Estimate seconds_to_edge;       ///< Likewise the time,
  Estimate work_to_edge;          ///< and Result::work.
  std::vector<Estimate> cosines;  ///< To the exact direction, per band; NaN where no state fell.
};

/// Cosines are taken at the states of the exact rule's walks, the same for every contender, and
/// grouped by the number of active rows and bounds: band k begins at k * band_width. Large problems
/// that are sparse or wide give none, since they have no walk over faces.
struct SetScores {
  int problems = 0;
  int band_width = 1;
  std::vector<Score> scores;  ///< Beside the contenders.
};

/// Appends the two rules, which `evaluate` expects to come last.
void add_rules(std::vector<Contender>& contenders);

/// Solves problems 0 to count - 1 with every contender. All members get the scores.
SetScores evaluate(const InstanceSupply& supply, int count, int max_variables,
                   std::span<const Contender> contenders, const Communicator& world, int threads);

}  // namespace smm
