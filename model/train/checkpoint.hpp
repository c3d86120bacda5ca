#pragma once

#include <string>
#include <vector>

#include "model/train/apex_training.hpp"
#include "model/train/history.hpp"
#include "model/train/learner.hpp"
#include "model/train/train.hpp"

namespace smm {

/// Training as it stands between two steps.
struct Checkpoint {
  Learner::State state;  ///< Empty before the first step.
  std::vector<float> best_weights;
  History history;
  double epoch_samples = 0.0;  ///< Learnt so far in the epoch after those of the history,
  double epoch_loss = 0.0;     ///< and the sum of their losses.
  ApexProgress early_looks;
  ApexProgress late_looks;
};

/// The fingerprints of what a checkpoint depends on.
struct TrainingRun {
  std::string settings;  ///< With the dataset's header.
  std::string data;
  std::string looks;  ///< Their lessons and problems.
};

/// The progress of a run, and where it is saved. Every rank has one; the leader writes.
class CheckpointFile {
 public:
  /// Goes on from the job's checkpoint, if there is one. One that is damaged or not that of `run`
  /// is set aside or refused, as the job says. Throws Error.
  CheckpointFile(const TrainingJob& job, TrainingRun run, const Communicator& world);

  Checkpoint& progress() { return progress_; }
  /// Throws Error.
  void save() const;

 private:
  std::string path_;  ///< Empty where this member writes none.
  TrainingRun run_;
  Checkpoint progress_;
};

}  // namespace smm
