#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "model/train/history.hpp"
#include "model/train/learner.hpp"

namespace smm {

/// Training as it stands at the end of an epoch.
struct Checkpoint {
  Learner::State state;
  std::vector<float> best_weights;
  History history;
};

/// `run` is the fingerprint of the data and the settings. Throws Error.
void write_checkpoint(const std::string& path, const Checkpoint& checkpoint,
                      const std::string& run);

/// Throws Error if the file is damaged, or is not that of `run` with this many weights.
Checkpoint read_checkpoint(const std::string& path, const std::string& run, std::size_t weights);

}  // namespace smm
