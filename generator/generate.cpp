#include "generator/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <optional>
#include <system_error>
#include <vector>

#include "core/image/field_text.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/fingerprint.hpp"
#include "datasets/reader.hpp"
#include "datasets/shards.hpp"
#include "datasets/summary.hpp"
#include "datasets/writer.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kEndless = std::numeric_limits<std::uint64_t>::max();
// Enough walks to size the shards roughly.
constexpr std::uint64_t kPilotProblems = 32;
// Below this, making and syncing a file costs more than filling it.
constexpr std::uint64_t kMinShardSamples = 4096;

// The same for any number of ranks, so that a run can be resumed with another.
struct ShardPlan {
  std::string prefix;
  std::uint64_t problems = 0;  // Of each shard.
};

// Better now than hours from now.
void require_disk_space(const GenerationJob& job) {
  std::error_code unknown;
  if (fs::is_other(job.path, unknown)) return;
  const fs::space_info space = fs::space(fs::absolute(job.path, unknown).parent_path(), unknown);
  const double needed = static_cast<double>(job.settings.samples) *
                        static_cast<double>(bytes_per_sample(job.header, Columns::all));
  if (unknown || space.capacity == 0 || needed <= static_cast<double>(space.capacity)) return;
  throw Error(fmt::format("{}: {} samples need {:.1f} GB, and the whole disk has {:.1f} GB",
                          job.path, job.settings.samples, needed / 1e9,
                          static_cast<double>(space.capacity) / 1e9));
}

void write_single_file(const GenerationJob& job) {
  const auto wanted = static_cast<std::uint64_t>(job.settings.samples);
  DatasetWriter writer(job.path, job.header);
  stream_walks(job.sampler, 0, kEndless, job.threads, [&](const Samples& walk) {
    writer.append(walk, std::min<std::uint64_t>(walk.size(), wanted - writer.size()));
    job.on_progress(writer.size());
    return writer.size() < wanted;
  });
  writer.commit();
}

// The first walks give the samples a problem. They also go into the shards' names, so that shards
// made from other problem files or by another version of the program are not taken for ours.
ShardPlan plan_shards(const GenerationJob& job) {
  Fingerprint fingerprint;
  std::uint64_t problems = 0;
  std::uint64_t samples = 0;
  stream_walks(job.sampler, 0, kEndless, job.threads, [&](const Samples& walk) {
    for_each_column(job.header, Columns::all,
                    [&](const auto& column) { fingerprint.add(std::span(walk.*column.values)); });
    samples += walk.size();
    return ++problems < kPilotProblems || samples == 0;
  });
  const auto wanted = static_cast<std::uint64_t>(job.settings.samples);
  const std::uint64_t shard_samples =
      std::max(wanted / job.settings.shards, std::min(wanted, kMinShardSamples));
  const std::uint64_t shard_problems = (shard_samples * problems + samples - 1) / samples;

  fingerprint.add_number(shard_problems);
  fingerprint.add_number(job.header.seed);
  fingerprint.add_text(job.header.config);
  fingerprint.add_text(job.header.config_path);
  fingerprint.add_text(field_text(job.header.field));
  return {shard_prefix(job.path, fingerprint.text() + "-"), shard_problems};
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

std::uint64_t write_shard(const GenerationJob& job, const ShardPlan& plan, std::size_t number) {
  const std::string path = shard_path(job.path, plan.prefix, number);
  std::error_code reported_by_writer;
  fs::create_directory(fs::path(path).parent_path(), reported_by_writer);
  DatasetWriter writer(path, job.header);
  stream_walks(job.sampler, number * plan.problems, (number + 1) * plan.problems, job.threads,
               [&](const Samples& walk) {
                 writer.append(walk, walk.size());
                 return true;
               });
  writer.commit();
  return writer.size();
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
Shards write_shards(const GenerationJob& job, const Team& team, GenerationReport& report) {
  const ShardPlan plan = plan_shards(job);
  const auto wanted = static_cast<std::uint64_t>(job.settings.samples);
  Shards shards{plan.prefix, {}};
  for (std::uint64_t total = 0; total < wanted;) {
    const std::size_t made = shards.sizes.size();
    std::vector<double> sizes(shards_per_rank(made, total, wanted, team.size()) * team.size());
    std::vector<double> reused(sizes.size());
    for (std::size_t k = team.rank(); k < sizes.size(); k += team.size()) {
      const auto finished = finished_size(shard_path(job.path, plan.prefix, made + k), job.header);
      sizes[k] = static_cast<double>(finished ? *finished : write_shard(job, plan, made + k));
      reused[k] = finished ? 1.0 : 0.0;
    }
    team.sum(sizes);
    team.sum(reused);
    for (std::size_t k = 0; k < sizes.size() && total < wanted; ++k) {
      total += shards.sizes.emplace_back(static_cast<std::uint64_t>(sizes[k]));
      report.reused_shards += static_cast<std::size_t>(reused[k]);
    }
    job.on_progress(std::min(total, wanted));
  }
  report.shards = shards.sizes.size();
  return shards;
}

}  // namespace

GenerationReport generate(const GenerationJob& job, const Team& team) {
  require_disk_space(job);
  const std::string replaced = team.is_leader() ? owned_shard_prefix(job.path) : "";
  GenerationReport report;
  Shards shards;
  if (team.size() == 1) {
    write_single_file(job);
  } else {
    require_writable(job.path);
    shards = write_shards(job, team, report);
    if (!team.is_leader()) return report;
    // Every shard must be in sight of the leader; a rank may have written to a disk of its own.
    for (std::size_t k = 0; k < shards.sizes.size(); ++k) {
      const std::string path = shard_path(job.path, shards.prefix, k);
      if (fs::exists(path)) continue;
      throw Error(fmt::format("{}: missing; all ranks must share this folder", path));
    }
    write_index(job.path, job.header, job.settings.samples, shards);
    remove_shards(job.path, shards.prefix, shards.sizes.size());
  }
  if (!replaced.empty() && replaced != shards.prefix) remove_shards(job.path, replaced);
  return report;
}

}  // namespace smm
