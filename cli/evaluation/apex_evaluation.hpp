#pragma once

#include <span>
#include <string>
#include <vector>

#include "cli/evaluation/evaluation.hpp"
#include "generator/dense_kinds.hpp"

namespace smm {

/// How one contender did on cold solves of one kind and size. Means are geometric.
struct StartScore {
  std::string name;
  double looks = 0.0;  ///< Their plain mean.
  Estimate steps;      ///< A solve of no steps counts as 1.
  Estimate seconds;
  Estimate seconds_to_edge;
};

struct StartScores {
  std::string kind;
  int order = 0;
  /// The models that have a start network; the first of them with the untrained looks; and the edge
  /// rule with the walk that was quickest here.
  std::vector<StartScore> scores;
};

/// On `count` problems of each held-out kind and each order. Empty if no model has a start network.
std::vector<StartScores> evaluate_starts(std::span<const Contender> models,
                                         std::span<const int> orders, int count,
                                         std::uint64_t seed);

}  // namespace smm
