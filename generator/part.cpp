#include "generator/part.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <system_error>

#include "core/io/atomic_file.hpp"
#include "datasets/reader.hpp"
#include "datasets/writer.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// A fault of the checkpoint, unlike one of the file that is being written.
class Unusable : public Error {
 public:
  using Error::Error;
};

template <typename Read>
auto reading(const Read& read) {
  try {
    return read();
  } catch (const Error& error) {
    throw Unusable(error.what());
  }
}

// The problem after the checkpoint's last. Walking that one again shows whether this program, on
// this processor, would have made the same samples.
std::uint64_t next_problem(const GenerationJob& job, DatasetReader& checkpoint) {
  if (checkpoint.header() == job.header && checkpoint.size() > 0) {
    Samples stored;
    checkpoint.read(checkpoint.size() - 1, 1, Columns::numbers, stored);
    const std::uint64_t last = stored.problems.front();
    Samples walk;
    job.sampler(last, walk);
    clear(stored);
    const std::size_t count = std::min<std::uint64_t>(walk.size(), checkpoint.size());
    checkpoint.read(checkpoint.size() - count, count, Columns::all, stored);
    if (count > 0 && stored == walk) return last + 1;
  }
  throw Error(fmt::format("{}: it comes from another config, seed, problem file or processor",
                          checkpoint.path()));
}

// A copy, so that the checkpoint outlives a kill, and the bytes are those of an unbroken run.
void copy_samples(const GenerationJob& job, DatasetReader& from, std::uint64_t count,
                  DatasetWriter& to) {
  const std::uint64_t block_size = samples_per_block(job.header);
  Samples block;
  while (to.size() < count) {
    if (job.should_stop()) throw Stopped();
    clear(block);
    const std::size_t taken = std::min(block_size, count - to.size());
    reading([&] { from.read(to.size(), taken, Columns::all, block); });
    to.append(block, block.size());
  }
}

// Returns the problem to go on with.
std::uint64_t resume(const GenerationJob& job, const Part& part,
                     std::optional<DatasetWriter>& writer) {
  const std::string path = checkpoint_path(part.path);
  std::error_code error;
  if (!std::filesystem::exists(path, error)) return part.first_problem;
  try {
    DatasetReader checkpoint = reading([&] { return DatasetReader(path); });
    const std::uint64_t next = reading([&] { return next_problem(job, checkpoint); });
    copy_samples(job, checkpoint, std::min(checkpoint.size(), part.most_samples), *writer);
    job.on_resume(writer->size());
    return next;
  } catch (const Unusable& unusable) {
    job.on_warning(set_aside(path, unusable.what()));
    writer.emplace(part.path, job.header);
    return part.first_problem;
  }
}

}  // namespace

std::uint64_t write_part(const GenerationJob& job, const Part& part) {
  std::optional<DatasetWriter> writer(std::in_place, part.path, job.header);
  const std::uint64_t next = resume(job, part, writer);
  const std::uint64_t resumed = writer->size();
  const auto take = [&](const Samples& walk) {
    if (job.should_stop()) throw Stopped();
    writer->append(walk, std::min<std::uint64_t>(walk.size(), part.most_samples - writer->size()));
    part.on_progress(writer->size());
    return writer->size() < part.most_samples;
  };
  try {
    if (resumed < part.most_samples)
      stream_walks(job.sampler, next, part.end_problem, job.threads, take);
  } catch (const Stopped&) {
    if (writer->size() > resumed) writer->commit_as_checkpoint();
    throw;
  }
  const Arrays none;
  writer->commit(part.path == job.path ? job.further : none);
  remove_checkpoint(part.path);
  return writer->size();
}

}  // namespace smm
