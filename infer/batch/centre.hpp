#pragma once

#include <vector>

#include "core/proof/lane_sums.hpp"
#include "infer/batch/learned_core.hpp"

namespace smm {

/// What all cores on one central basis have in common. Threads share it.
struct Centre {
  CentralBasis basis;
  MatrixLines lines;
  /// Of the typical scenario, as Reduction::write_slacks has them.
  std::vector<double> slacks = {};
  /// If this is the centre of a model that predicts the starts.
  std::shared_ptr<const LearnedCore> learned = {};
};

}  // namespace smm
