#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "core/support/stop.hpp"
#include "datasets/apex_samples.hpp"
#include "model/network.hpp"
#include "model/train/apex_settings.hpp"
#include "ranks/communicator.hpp"

namespace smm {

/// A lesson as it stands between two steps. Both sets of weights have the looks', then the heads'.
struct ApexProgress {
  std::string start;  ///< The fingerprint of the weights that it began with; empty before it has.
  std::int64_t steps = 0;
  int validations = 0;  ///< One before the first epoch, and one after each.
  double least_loss = kInfinity;
  std::vector<float> weights;
  std::vector<float> best_weights;
  std::vector<double> moments;  ///< Adam's.
};

struct ApexTrainingJob {
  ApexLesson lesson;
  bool scalars_only = false;
  std::uint64_t seed = 0;
  StopRequest should_stop = never_stop;
  /// Of a run with the same lesson, seed and samples; only the number of epochs may differ. It is
  /// gone on from if that run began with the same weights.
  ApexProgress earlier = {};
  /// Called after each validation, and at a stop.
  std::function<void(const ApexProgress&)> save = [](const ApexProgress&) {};
  /// Gets the epochs that `earlier` has done, with the fraction of its last.
  std::function<void(double)> on_resume = [](double) {};
  /// Gets the share that is done.
  std::function<void(double)> on_step = [](double) {};
  /// Gets the number of the epoch and the validation loss, from epoch 0 on.
  std::function<void(int, double)> on_epoch = [](int, double) {};
};

/// Fits the lesson's rounds, which are the last of each stage, and leaves the network those of the
/// best epoch. If it has earlier rounds, those and the heads stay as they are. Every rank
/// does all of it, and gets the same. Throws Stopped.
void train_apex(const ApexTrainingJob& job, const ApexSamples& samples, Network& network,
                const Communicator& world = Communicator::alone());

}  // namespace smm
