#include "datasets/shards.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <limits>
#include <system_error>

#include "core/io/atomic_file.hpp"
#include "datasets/schema.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

// Shards lie beside the index itself, not beside a link to it.
fs::path real_path(const std::string& index_path) {
  std::error_code error;
  if (!fs::is_symlink(index_path, error)) return index_path;
  const fs::path path = fs::weakly_canonical(index_path, error);
  return error ? fs::path(index_path) : path;
}

std::string shard_name(const std::string& prefix, std::size_t number) {
  return fmt::format("{}{:05}.h5", prefix, number);
}

// In the name of a virtual dataset's source, HDF5 takes % as the start of a pattern.
std::string escaped(std::string_view name) {
  std::string text;
  for (const char letter : name) text.append(letter == '%' ? 2 : 1, letter);
  return text;
}

template <typename T>
void write_virtual_array(hid_t file, const Column<T>& column, std::uint64_t samples,
                         const Shards& shards) {
  const hdf5::Handle properties = hdf5::array_properties();
  // HDF5 gives other programs the fill value for a missing shard; zeros would pass for data.
  const T absent = std::is_floating_point_v<T> ? std::numeric_limits<T>::quiet_NaN() : T(-1);
  hdf5::check(H5Pset_fill_value(properties, hdf5::type_of<T>(), &absent));
  const hdf5::Handle space = hdf5::make_space(array_shape(column, samples));
  std::uint64_t first = 0;
  for (std::size_t k = 0; k < shards.sizes.size(); ++k) {
    const std::uint64_t count = std::min(shards.sizes[k], samples - first);
    if (count == 0) continue;
    const hdf5::Handle source = hdf5::make_space(array_shape(column, shards.sizes[k]));
    hdf5::select_rows(source, 0, count);
    hdf5::select_rows(space, first, count);
    hdf5::check(H5Pset_virtual(properties, space, escaped(shard_name(shards.prefix, k)).c_str(),
                               column.name, source));
    first += count;
  }
  hdf5::check(H5Sselect_all(space));
  hdf5::Handle(H5Dcreate2(file, column.name, hdf5::type_of<T>(), space, H5P_DEFAULT, properties,
                          H5P_DEFAULT))
      .close();
}

}  // namespace

fs::path index_folder(const std::string& index_path) {
  const fs::path path = real_path(index_path);
  return path.has_parent_path() ? path.parent_path() : ".";
}

std::string shard_path(const std::string& index_path, const std::string& prefix,
                       std::size_t number) {
  return (real_path(index_path).parent_path() / shard_name(prefix, number)).string();
}

std::string shard_prefix(const std::string& index_path, const std::string& run) {
  return fmt::format("{}{}/{}", real_path(index_path).filename().string(), kShardFolderSuffix, run);
}

std::string find_shards(const std::string& index_path, const Shards& recorded) {
  std::error_code ignored;
  const auto has_shards = [&](const std::string& prefix) {
    for (std::size_t k = 0; k < recorded.sizes.size(); ++k) {
      if (fs::exists(shard_path(index_path, prefix, k), ignored)) return true;
    }
    return false;
  };
  const fs::path folder = index_folder(index_path);
  const auto is_finished_run = [&](const std::string& prefix) {
    return has_shards(prefix) && !fs::exists((folder / prefix).concat(kUnfinishedMark), ignored);
  };
  const std::string run = fs::path(recorded.prefix).filename();
  if (std::string own = shard_prefix(index_path, run); is_finished_run(own)) return own;
  if (has_shards(recorded.prefix)) return recorded.prefix;
  for (const fs::path& other : entries_of(folder)) {
    if (fs::is_directory(other, ignored) && is_finished_run(other.filename() / run))
      return other.filename() / run;
  }
  return recorded.prefix;
}

void write_index(const std::string& path, const DatasetHeader& header, std::uint64_t samples,
                 const Shards& shards, const Arrays& further) {
  AtomicFile target(path);
  hdf5::explain(path, "cannot write", [&] {
    hdf5::Handle file = hdf5::create_file(target.draft_path());
    for_each_column(header, Columns::all, [&](const auto& column) {
      write_virtual_array(file, column, samples, shards);
    });
    finish_file(file, {header, samples, shards}, further);
    file.close();
  });
  target.commit();
}

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error))
    paths.push_back(entry->path());
  std::ranges::sort(paths);
  return paths;
}

}  // namespace smm
