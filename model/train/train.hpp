#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "core/support/team.hpp"
#include "datasets/reader.hpp"
#include "model/network.hpp"
#include "model/train/history.hpp"
#include "model/train/training_settings.hpp"

namespace smm {

struct TrainingPlan {
  std::uint64_t training_samples = 0;
  std::uint64_t validation_samples = 0;
  std::size_t finished_epochs = 0;  ///< By the run that is resumed.
  std::string device;
};

struct TrainingJob {
  Network start;
  TrainingSettings settings;
  std::uint64_t seed = 0;  ///< Orders the samples.
  std::string checkpoint;  ///< Written after each epoch, unless empty. The caller removes it.
  bool resume = false;     ///< Go on from the checkpoint, which must be there.

  std::function<void(const TrainingPlan&)> on_start = [](const TrainingPlan&) {};
  /// Gets the epochs done so far, with the fraction of the current one.
  std::function<void(double)> on_step = [](double) {};
  std::function<void(const History&)> on_epoch = [](const History&) {};
};

struct TrainingResult {
  Network network;  ///< That of the best epoch, with the history in its notes.
  History history;
};

/// Fits the network to the dataset. The ranks of a team read different blocks and average their
/// gradients; all get the same result. Throws Error if the two have different fields.
TrainingResult train(const TrainingJob& job, DatasetReader& data, const Team& team = Team::alone());

}  // namespace smm
