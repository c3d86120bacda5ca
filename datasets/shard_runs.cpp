#include "datasets/shard_runs.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>
#include <system_error>

#include "core/io/atomic_file.hpp"
#include "datasets/schema.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

// The parts of "CONTENT.COPY-REST", the name of a run's file. The first copy has no ".COPY".
struct RunFile {
  explicit RunFile(const fs::path& path) {
    const std::string name = path.filename();
    run = name.substr(0, name.find('-') + 1);
    content = run.substr(0, run.find_first_of(".-"));
    rest = name.substr(run.size());
    if (!run.empty()) std::from_chars(&run[content.size() + 1], &run.back() + 1, copy);
  }

  // A shard, or its draft or checkpoint.
  bool is_numbered() const {
    const std::size_t digits = rest.find_first_not_of("0123456789");
    return digits > 0 && digits == rest.find(".h5") && digits != std::string::npos;
  }
  bool is_shard() const { return is_numbered() && rest.ends_with(".h5"); }
  bool is_mark() const { return rest == kUnfinishedMark; }

  std::string run;
  std::string content;
  std::string rest;
  int copy = 1;
};

fs::path folder_of(const std::string& index_path, const std::string& prefix) {
  return (index_folder(index_path) / prefix).parent_path();
}

fs::path own_folder(const std::string& index_path) {
  return folder_of(index_path, shard_prefix(index_path, ""));
}

// By the rest of their names: the shards of this content in the index's own folder, or in use by
// it.
std::map<std::string, fs::path> equal_shards(const std::string& index_path,
                                             const std::string& content) {
  std::set<fs::path> folders{own_folder(index_path)};
  if (const Shards used = shards_of(index_path); !used.sizes.empty())
    folders.insert(folder_of(index_path, used.prefix));
  std::map<std::string, fs::path> shards;
  for (const fs::path& folder : folders) {
    for (const fs::path& path : entries_of(folder)) {
      const RunFile file(path);
      if (file.content == content && file.is_shard()) shards.emplace(file.rest, path);
    }
  }
  return shards;
}

// Free in every folder beside the index, so that a name leads to one run wherever that is moved.
int free_copy(const std::string& index_path, const std::string& content) {
  const std::vector<fs::path> own = entries_of(own_folder(index_path));
  const std::vector<fs::path> beside = entries_of(index_folder(index_path));
  for (int copy = 1;; ++copy) {
    const std::string run = run_name(content, copy);
    const auto is_of_run = [&](const fs::path& path) { return RunFile(path).run == run; };
    const auto holds_run = [&](const fs::path& folder) {
      std::error_code ignored;
      return fs::exists(shard_path(index_path, folder.filename() / run, 0), ignored);
    };
    if (std::ranges::none_of(own, is_of_run) && std::ranges::none_of(beside, holds_run))
      return copy;
  }
}

// The names of the shards in `folder` that some index uses. Such an index lies beside the folder,
// or beside a link to it.
std::set<fs::path> shards_in_use(const fs::path& folder) {
  std::error_code ignored;
  std::set<fs::path> names;
  for (const fs::path& place : std::set{fs::canonical(folder.parent_path(), ignored),
                                        fs::canonical(folder, ignored).parent_path()}) {
    for (const fs::path& index : entries_of(place)) {
      const Shards shards = shards_of(index);
      if (shards.sizes.empty() || !fs::equivalent(folder_of(index, shards.prefix), folder, ignored))
        continue;
      for (std::size_t k = 0; k < shards.sizes.size(); ++k)
        names.insert(fs::path(shard_path(index, shards.prefix, k)).filename());
    }
  }
  return names;
}

void remove_unused(const fs::path& folder, const std::set<std::string>& runs) {
  if (runs.empty()) return;
  const std::set<fs::path> used = shards_in_use(folder);
  // Marks sort last, so a run that is killed here leaves the rest to the next.
  for (const fs::path& path : entries_of(folder)) {
    const RunFile file(path);
    if (runs.contains(file.run) && (file.is_numbered() || file.is_mark()) &&
        !used.contains(path.filename()))
      ::unlink(path.c_str());
  }
  ::rmdir(folder.c_str());  // Fails unless it is empty, and no link.
}

}  // namespace

Shards shards_of(const std::string& index_path) {
  std::error_code error;
  if (!fs::is_regular_file(index_path, error)) return {};
  try {
    Shards shards = read_attributes(hdf5::open_file(index_path)).shards;
    if (!shards.sizes.empty()) shards.prefix = find_shards(index_path, shards);
    return shards;
  } catch (const hdf5::Failure&) {
    return {};
  }
}

std::string run_name(const std::string& content, int copy) {
  return copy == 1 ? content + "-" : fmt::format("{}.{}-", content, copy);
}

std::uint64_t reusable_bytes(const std::string& index_path, const std::string& content) {
  std::uint64_t bytes = 0;
  for (const auto& [rest, path] : equal_shards(index_path, content)) {
    std::error_code error;
    if (const std::uintmax_t size = fs::file_size(path, error); !error) bytes += size;
  }
  return bytes;
}

int begin_run(const std::string& index_path, const std::string& content) {
  const std::string used = shards_of(index_path).prefix;
  if (const RunFile file(used);
      file.content == content && used == shard_prefix(index_path, file.run))
    return file.copy;
  const fs::path folder = own_folder(index_path);
  for (const fs::path& path : entries_of(folder)) {
    if (const RunFile file(path); file.content == content && file.is_mark()) return file.copy;
  }

  const int copy = free_copy(index_path, content);
  const std::string start = folder / run_name(content, copy);
  std::error_code ignored;  // The mark reports a missing folder, and a missing shard is made.
  fs::create_directory(folder, ignored);
  write_file(start + std::string(kUnfinishedMark), "");
  for (const auto& [rest, path] : equal_shards(index_path, content))
    fs::create_hard_link(path, start + rest, ignored);
  return copy;
}

void remove_leftovers(const std::string& index_path, const Shards& replaced) {
  std::set<std::string> unfinished;
  for (const fs::path& path : entries_of(own_folder(index_path))) {
    if (const RunFile file(path); file.is_mark()) unfinished.insert(file.run);
  }
  remove_unused(own_folder(index_path), unfinished);
  // An index that was written by hand may lead anywhere, and what lies there is not ours.
  const fs::path prefix = replaced.prefix;
  const std::string run = RunFile(prefix).run;
  if (!run.empty() && prefix == prefix.parent_path().filename() / run && *prefix.begin() != "..")
    remove_unused(folder_of(index_path, prefix), {run});
}

}  // namespace smm
