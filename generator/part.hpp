#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <string>

#include "generator/generate.hpp"

namespace smm {

/// One file of samples: a whole dataset, or a shard. It ends at the first of its two limits.
struct Part {
  static constexpr std::uint64_t kEndless = std::numeric_limits<std::uint64_t>::max();

  std::string path;
  std::uint64_t first_problem = 0;
  std::uint64_t end_problem = kEndless;
  std::uint64_t most_samples = kEndless;
  std::function<void(std::uint64_t)> on_progress = [](std::uint64_t) {};
};

/// Writes the file, going on from its checkpoint if there is one, and returns its samples. If it is
/// stopped, the samples so far become the checkpoint. Throws Error and Stopped.
std::uint64_t write_part(const GenerationJob& job, const Part& part);

}  // namespace smm
