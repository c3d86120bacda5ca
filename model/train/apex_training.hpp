#pragma once

#include <functional>

#include "core/support/stop.hpp"
#include "datasets/apex_samples.hpp"
#include "model/network.hpp"
#include "model/train/apex_settings.hpp"

namespace smm {

struct ApexTrainingJob {
  ApexLesson lesson;
  bool scalars_only = false;
  std::uint64_t seed = 0;
  StopRequest should_stop = never_stop;
  /// Gets the share that is done.
  std::function<void(double)> on_step = [](double) {};
  /// Gets the number of the epoch and the validation loss, from epoch 0 on.
  std::function<void(int, double)> on_epoch = [](int, double) {};
};

/// Fits the lesson's rounds, which are the last of each stage, and leaves the network those of the
/// best epoch. If it has earlier rounds, those and the heads stay as they are. Every member of a
/// team does all of it, and gets the same. Throws Stopped.
void train_apex(const ApexTrainingJob& job, const ApexSamples& samples, Network& network,
                const Team& team = Team::alone());

}  // namespace smm
