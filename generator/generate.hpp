#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "core/support/stop.hpp"
#include "datasets/arrays.hpp"
#include "datasets/header.hpp"
#include "generator/dataset_settings.hpp"
#include "generator/walk_stream.hpp"
#include "ranks/communicator.hpp"

namespace smm {

struct GenerationJob {
  WalkSampler sampler;
  DatasetHeader header;
  DatasetSettings settings;
  std::string path;
  int threads = 0;  ///< Of each rank; 0 for every core that it may use.
  /// Gets the number of samples so far, often, and on any one thread at a time.
  std::function<void(std::uint64_t)> on_progress = [](std::uint64_t) {};
  /// Gets the number of samples that a checkpoint has given.
  std::function<void(std::uint64_t)> on_resume = [](std::uint64_t) {};
  std::function<void(const std::string&)> on_warning = [](const std::string&) {};
  /// Asked between walks. The sampler may throw Stopped within one.
  StopRequest should_stop = never_stop;
  /// The data of further parts of a model. The leader's go into the file, or the index, as they
  /// are.
  Arrays further;
};

struct GenerationReport {
  std::size_t shards = 0;
  std::size_t reused_shards = 0;  ///< Finished by an earlier run.
};

/// Writes the first `samples` samples of the problems 0, 1, 2, ...: the same data for any number
/// of threads and ranks. A process alone writes one file. Several ranks write shards and then their
/// index. Both go on from what an earlier run has left. Throws Error and Stopped, and then leaves a
/// dataset that was there as it was.
GenerationReport generate(const GenerationJob& job,
                          const Communicator& world = Communicator::alone());

}  // namespace smm
