#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "core/support/stop.hpp"
#include "datasets/apex_samples.hpp"
#include "datasets/reader.hpp"
#include "model/network.hpp"
#include "model/train/apex_settings.hpp"
#include "model/train/history.hpp"
#include "model/train/training_settings.hpp"
#include "ranks/communicator.hpp"

namespace smm {

struct TrainingPlan {
  std::uint64_t training_samples = 0;
  std::uint64_t validation_samples = 0;
  double epochs_done = 0.0;  ///< By the run that is resumed, with the fraction of its last.
  std::string device;
};

struct TrainingJob {
  Network start;
  TrainingSettings settings;
  ApexSettings apex;
  std::uint64_t seed = 0;  ///< Orders the samples, and makes the untrained looks.
  /// Gone on from, if it is that of this run, and else set aside. Written after each epoch and at a
  /// stop, unless empty. The caller removes it.
  std::string checkpoint;
  bool must_resume = false;  ///< Refuse a checkpoint that would be set aside.
  StopRequest should_stop = never_stop;

  std::function<void(const TrainingPlan&)> on_start = [](const TrainingPlan&) {};
  /// Gets the epochs done so far, with the fraction of the current one.
  std::function<void(double)> on_step = [](double) {};
  std::function<void(const History&)> on_epoch = [](const History&) {};
  std::function<void(const std::string&)> on_warning = [](const std::string&) {};

  /// As in ApexTrainingJob.
  std::function<void(ApexRounds, double)> on_looks_resume = [](ApexRounds, double) {};
  std::function<void(ApexRounds, double)> on_looks_step = [](ApexRounds, double) {};
  std::function<void(ApexRounds, int, double)> on_looks_epoch = [](ApexRounds, int, double) {};

  bool has_epochs() const {
    return settings.epochs > 0 || apex.early.is_trained() || apex.late.is_trained();
  }
};

struct TrainingResult {
  Network network;  ///< That of the best epoch, with the history in its notes.
  History history;
};

/// Fits the network to the dataset, and then its looks. The ranks read different blocks
/// and average their gradients; all get the same result. Throws Error if the two have different
/// fields, and Stopped.
TrainingResult train(const TrainingJob& job, DatasetReader& data,
                     const Communicator& world = Communicator::alone());

}  // namespace smm
