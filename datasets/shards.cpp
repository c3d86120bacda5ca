#include "datasets/shards.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <limits>
#include <set>
#include <system_error>

#include "core/support/atomic_file.hpp"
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

std::string shard_path(const std::string& index_path, const std::string& prefix,
                       std::size_t number) {
  return (real_path(index_path).parent_path() / shard_name(prefix, number)).string();
}

std::string shard_prefix(const std::string& index_path, const std::string& run) {
  return fmt::format("{}.shards/{}", real_path(index_path).filename().string(), run);
}

void write_index(const std::string& path, const DatasetHeader& header, std::uint64_t samples,
                 const Shards& shards) {
  AtomicFile target(path);
  hdf5::explain(path, "cannot write", [&] {
    hdf5::Handle file = hdf5::create_file(target.draft_path());
    for_each_column(header, Columns::all, [&](const auto& column) {
      write_virtual_array(file, column, samples, shards);
    });
    write_attributes(file, {header, samples, shards});
    file.close();
  });
  target.commit();
}

std::string owned_shard_prefix(const std::string& index_path) {
  std::error_code error;
  if (!fs::is_regular_file(index_path, error)) return {};
  try {
    const std::string prefix = read_attributes(hdf5::open_file(index_path)).shards.prefix;
    const fs::path run = fs::path(prefix).filename();
    return !run.empty() && prefix == shard_prefix(index_path, run.string()) ? prefix : "";
  } catch (const hdf5::Failure&) {
    return {};
  }
}

void remove_shards(const std::string& index_path, const std::string& prefix, std::size_t keep) {
  const fs::path start = real_path(index_path).parent_path() / prefix;
  const std::string run = start.filename().string();
  std::set<std::string> kept;
  for (std::size_t k = 0; k < keep; ++k) kept.insert(shard_name(run, k));
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(start.parent_path(), ignored)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with(run) && !kept.contains(name)) fs::remove(entry.path(), ignored);
  }
  if (fs::is_empty(start.parent_path(), ignored)) fs::remove(start.parent_path(), ignored);
}

}  // namespace smm
