#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "core/support/team.hpp"
#include "datasets/header.hpp"
#include "generator/dataset_settings.hpp"
#include "generator/walk_stream.hpp"

namespace smm {

struct GenerationJob {
  WalkSampler sampler;
  DatasetHeader header;
  DatasetSettings settings;
  std::string path;
  int threads = 0;  ///< Of each rank; 0 for every core that it may use.
  /// Gets the number of samples so far, often, and on any one thread at a time.
  std::function<void(std::uint64_t)> on_progress = [](std::uint64_t) {};
};

struct GenerationReport {
  std::size_t shards = 0;
  std::size_t reused_shards = 0;  ///< Finished by an earlier run.
};

/// Writes the first `samples` samples of the problems 0, 1, 2, ...: the same data for any number
/// of threads and ranks. A process alone writes one file. A team writes shards, keeping those that
/// a killed run has finished, and then their index. Throws Error, and then leaves a dataset that
/// was there as it was.
GenerationReport generate(const GenerationJob& job, const Team& team = Team::alone());

}  // namespace smm
