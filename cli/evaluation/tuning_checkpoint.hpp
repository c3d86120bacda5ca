#pragma once

#include <Eigen/Core>
#include <string>

#include "cli/evaluation/tuning.hpp"

namespace smm {

/// Tuning as it stands between two generations. Invariant: both networks have one shape, and the
/// running means have a number for each of its weights.
struct TuningState {
  int generation = 0;  ///< How many are done.
  std::vector<Layer> layers;
  Eigen::ArrayXd gradient_means;    ///< Adam's running mean of the gradient,
  Eigen::ArrayXd gradient_squares;  ///< and of its square.
  TunedNetwork tuned;               ///< The best so far.
};

/// `run` is the fingerprint of all that the result depends on. Throws Error.
void write_checkpoint(const std::string& path, const TuningState& state, const std::string& run);

/// Throws Error if the file is damaged, or is not that of `run`, which began with `start`.
TuningState read_checkpoint(const std::string& path, const std::string& run,
                            const std::vector<Layer>& start);

}  // namespace smm
