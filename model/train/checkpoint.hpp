#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "model/train/history.hpp"
#include "model/train/learner.hpp"

namespace smm {

/// Training as it stands between two steps.
struct Checkpoint {
  Learner::State state;
  std::vector<float> best_weights;
  History history;
  double epoch_samples = 0.0;  ///< Learnt so far in the epoch after those of the history,
  double epoch_loss = 0.0;     ///< and the sum of their losses.
};

/// The fingerprints of what a checkpoint depends on.
struct TrainingRun {
  std::string settings;  ///< With the dataset's header.
  std::string data;
};

/// Throws Error.
void write_checkpoint(const std::string& path, const Checkpoint& checkpoint,
                      const TrainingRun& run);

/// Throws Error if the file is damaged, or is not that of `run` with this many weights.
Checkpoint read_checkpoint(const std::string& path, const TrainingRun& run, std::size_t weights);

}  // namespace smm
