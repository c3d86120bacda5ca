#include "generator/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <optional>
#include <system_error>
#include <vector>

#include "core/io/atomic_file.hpp"
#include "core/surface/image/field_text.hpp"
#include "datasets/data_fingerprint.hpp"
#include "datasets/reader.hpp"
#include "datasets/shard_runs.hpp"
#include "datasets/summary.hpp"
#include "generator/part.hpp"
#include "ranks/agreement.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

// Enough walks to size the shards roughly.
constexpr std::uint64_t kPilotProblems = 32;
// Below this, making and syncing a file costs more than filling it.
constexpr std::uint64_t kMinShardSamples = 4096;

// The same for any number of ranks, so that a run can be resumed with another.
struct ShardPlan {
  Fingerprint content;
  std::uint64_t problems = 0;  // Of each shard.
};

// Better now than hours from now.
void require_disk_space(const GenerationJob& job, std::uint64_t reusable) {
  if (checkpoint_path(job.path).empty()) return;  // A stream.
  std::error_code unknown;
  const fs::space_info space = fs::space(index_folder(job.path), unknown);
  const double needed = static_cast<double>(job.settings.samples) *
                            static_cast<double>(bytes_per_sample(job.header, Columns::all)) -
                        static_cast<double>(reusable);
  if (unknown || space.capacity == 0 || needed <= static_cast<double>(space.available)) return;
  throw Error(fmt::format("{}: {} samples need {:.3g} GB more, and the disk has {:.3g} GB free",
                          job.path, job.settings.samples, needed / 1e9,
                          static_cast<double>(space.available) / 1e9));
}

// Ranks that have stopped and ranks that have not meet here, so that none is left waiting.
template <typename Work>
void stop_together(const Communicator& world, const Work& work) {
  bool has_stopped = false;
  try {
    work();
  } catch (const Stopped&) {
    has_stopped = true;
  }
  if (world.max(has_stopped ? 1.0 : 0.0) > 0.0) throw Stopped();
}

// The first walks give the samples a problem. They also go into the shards' names, so that shards
// made by another version of the program are not taken for ours.
ShardPlan plan_shards(const GenerationJob& job) {
  Fingerprint content;
  std::uint64_t problems = 0;
  std::uint64_t samples = 0;
  stream_walks(job.sampler, 0, Part::kEndless, job.threads, [&](const Samples& walk) {
    add_samples(content, job.header, walk);
    samples += walk.size();
    return ++problems < kPilotProblems || samples == 0;
  });
  const auto wanted = static_cast<std::uint64_t>(job.settings.samples);
  const std::uint64_t shard_samples =
      std::max(wanted / job.settings.shards, std::min(wanted, kMinShardSamples));
  const std::uint64_t shard_problems = (shard_samples * problems + samples - 1) / samples;

  content.add_number(shard_problems);
  content.add_number(job.header.seed);
  content.add_text(job.header.config);
  content.add_text(job.header.config_path);
  content.add_text(field_text(job.header.field));
  if (!job.header.problem_files.empty()) content.add_text(job.header.problem_files);
  return {content, shard_problems};
}

// Returns the prefix of the shards to write.
std::string begin_shards(const GenerationJob& job, const ShardPlan& plan,
                         const Communicator& world) {
  if (!all_agree(world, plan.content)) {
    throw Error(
        "the ranks would make different samples: they need the same smm, the config at the same "
        "path, and the same vector instructions (SMM_VECTORS caps them)");
  }
  const std::string content = plan.content.text();
  require_disk_space(job, reusable_bytes(job.path, content));
  const double copy = world.max(world.is_leader() ? begin_run(job.path, content) : 0);
  return shard_prefix(job.path, run_name(content, static_cast<int>(copy)));
}

// Nothing if the shard is absent or damaged, and must be made.
std::optional<std::uint64_t> finished_size(const std::string& path, const DatasetHeader& header) {
  try {
    DatasetReader reader(path);
    summarize(reader);
    if (reader.header() == header) return reader.size();
    return std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::uint64_t write_shard(const GenerationJob& job, const ShardPlan& plan, const std::string& path,
                          std::size_t number) {
  std::error_code reported_by_writer;
  fs::create_directory(fs::path(path).parent_path(), reported_by_writer);
  return write_part(job, {path, number * plan.problems, (number + 1) * plan.problems});
}

// Each round waits for its slowest rank, so it takes several shards a rank while it is clear that
// they are all needed.
std::size_t shards_per_rank(std::size_t made, std::uint64_t total, std::uint64_t wanted,
                            int ranks) {
  constexpr double kSafeShare = 0.9;
  constexpr double kMostPerRound = 16.0;
  if (total == 0) return 1;
  const double needed =
      static_cast<double>(wanted - total) / static_cast<double>(total) * static_cast<double>(made);
  return static_cast<std::size_t>(std::clamp(kSafeShare * needed / ranks, 1.0, kMostPerRound));
}

// In rounds, until there are enough samples.
Shards write_shards(const GenerationJob& job, const Communicator& world, GenerationReport& report) {
  ShardPlan plan;
  stop_together(world, [&] { plan = plan_shards(job); });
  const auto wanted = static_cast<std::uint64_t>(job.settings.samples);
  Shards shards{begin_shards(job, plan, world), {}};
  for (std::uint64_t total = 0; total < wanted;) {
    const std::size_t made = shards.sizes.size();
    std::vector<double> sizes(shards_per_rank(made, total, wanted, world.size()) * world.size());
    std::vector<double> reused(sizes.size());
    stop_together(world, [&] {
      for (std::size_t k = world.rank(); k < sizes.size(); k += world.size()) {
        if (job.should_stop()) throw Stopped();
        const std::string path = shard_path(job.path, shards.prefix, made + k);
        const auto finished = finished_size(path, job.header);
        sizes[k] =
            static_cast<double>(finished ? *finished : write_shard(job, plan, path, made + k));
        reused[k] = finished ? 1.0 : 0.0;
      }
    });
    world.sum(sizes);
    world.sum(reused);
    for (std::size_t k = 0; k < sizes.size() && total < wanted; ++k) {
      total += shards.sizes.emplace_back(static_cast<std::uint64_t>(sizes[k]));
      report.reused_shards += static_cast<std::size_t>(reused[k]);
    }
    job.on_progress(std::min(total, wanted));
  }
  report.shards = shards.sizes.size();
  return shards;
}

// Several ranks do not go on from the checkpoint of a process alone, but make it needless if it
// holds the same samples.
bool has_own_checkpoint(const GenerationJob& job) {
  try {
    return DatasetReader(checkpoint_path(job.path)).header() == job.header;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

GenerationReport generate(const GenerationJob& job, const Communicator& world) {
  require_writable(job.path);  // It also frees the space of stale drafts.
  const Shards replaced = world.is_leader() ? shards_of(job.path) : Shards{};
  GenerationReport report;
  if (world.size() == 1) {
    require_disk_space(job, 0);
    write_part(job, {.path = job.path,
                     .most_samples = static_cast<std::uint64_t>(job.settings.samples),
                     .on_progress = job.on_progress});
  } else {
    const Shards shards = write_shards(job, world, report);
    if (!world.is_leader()) return report;
    // Every shard must be in sight of the leader; a rank may have written to a disk of its own.
    for (std::size_t k = 0; k < shards.sizes.size(); ++k) {
      const std::string path = shard_path(job.path, shards.prefix, k);
      if (fs::exists(path)) continue;
      throw Error(fmt::format("{}: missing; all ranks must share this folder", path));
    }
    write_index(job.path, job.header, job.settings.samples, shards, job.further);
    if (has_own_checkpoint(job)) remove_checkpoint(job.path);
  }
  remove_leftovers(job.path, replaced);
  return report;
}

}  // namespace smm
