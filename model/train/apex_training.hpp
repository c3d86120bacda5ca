#pragma once

#include <functional>

#include "core/support/stop.hpp"
#include "datasets/apex_samples.hpp"
#include "model/network.hpp"
#include "model/train/apex_settings.hpp"

namespace smm {

struct ApexTrainingJob {
  ApexSettings settings;
  std::uint64_t seed = 0;
  StopRequest should_stop = never_stop;
  /// Gets the share that is done.
  std::function<void(double)> on_step = [](double) {};
  /// Gets the number of the epoch and the validation loss, from epoch 0 on.
  std::function<void(int, double)> on_epoch = [](int, double) {};
};

/// Fits the network's looks, and leaves it those of the best epoch. Every member of a team does all
/// of it, and gets the same. Throws Stopped.
void train_apex(const ApexTrainingJob& job, const ApexSamples& samples, Network& network,
                const Team& team = Team::alone());

}  // namespace smm
