#include "datasets/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>
#include <vector>

#include "datasets/schema.hpp"

namespace smm {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kCannotReadDataset = "cannot read the dataset";

template <typename T>
hdf5::Handle open_array(hid_t file, const Column<T>& column, std::uint64_t samples) {
  if (hdf5::check(H5Lexists(file, column.name, H5P_DEFAULT)) == 0) {
    throw hdf5::Failure(fmt::format("the array \"{}\" is missing", column.name));
  }
  hdf5::Handle array(H5Dopen2(file, column.name, H5P_DEFAULT));
  if (hdf5::shape_of(hdf5::Handle(H5Dget_space(array))) != array_shape(column, samples)) {
    throw hdf5::Failure(fmt::format("the array \"{}\" should hold {} samples of {} numbers each",
                                    column.name, samples, column.per_sample()));
  }
  return array;
}

template <typename T>
void read_array(hid_t array, const Column<T>& column, hsize_t first, hsize_t count,
                Samples& samples) {
  std::vector<T>& values = samples.*column.values;
  const std::size_t start = values.size();
  values.resize(start + count * column.per_sample());
  const hdf5::Handle space(H5Dget_space(array));
  hdf5::select_rows(space, first, count);
  const hdf5::Handle memory = hdf5::make_space(array_shape(column, count));
  hdf5::check(H5Dread(array, hdf5::type_of<T>(), memory, space, H5P_DEFAULT, &values[start]));
}

// Users of the samples index by these. It also catches a block of zeros, whose checksum is zero.
void check_counts(const Samples& samples, std::size_t first, int width) {
  for (std::size_t i = first; i < samples.size(); ++i) {
    const int dimension = samples.dimensions[i];
    const int active = samples.active_rows[i];
    if (dimension < 1 || dimension > width || active < 0 || active > dimension) {
      throw hdf5::Failure(fmt::format(
          "the file is damaged: a sample has {} variables and {} active rows", dimension, active));
    }
  }
}

}  // namespace

class DatasetReader::File {
 public:
  explicit File(std::string path) : path_(std::move(path)) {
    hdf5::explain(path_, kCannotReadDataset, [&] {
      std::error_code error;
      const fs::file_status status = fs::status(path_, error);
      if (error) throw hdf5::Failure(error.message());
      if (!fs::is_regular_file(status)) throw hdf5::Failure("it is a folder or a pipe, not a file");
      handle_ = hdf5::open_file(path_);
      attributes_ = read_attributes(handle_);
      if (!attributes_.shards.sizes.empty()) return;
      for_each_column(attributes_.header, Columns::all, [&](const auto& column) {
        arrays_.push_back(open_array(handle_, column, attributes_.samples));
      });
    });
  }

  const Attributes& attributes() const { return attributes_; }

  void read(std::uint64_t first, std::size_t count, Columns wanted, Samples& samples) const {
    hdf5::explain(path_, kCannotReadDataset, [&] {
      auto array = arrays_.begin();
      for_each_column(attributes_.header, wanted, [&](const auto& column) {
        read_array(*array++, column, first, count, samples);
      });
      check_counts(samples, samples.size() - count, attributes_.header.width);
    });
  }

 private:
  std::string path_;
  hdf5::Handle handle_;
  Attributes attributes_;
  std::vector<hdf5::Handle> arrays_;  // In the order of for_each_column.
};

DatasetReader::DatasetReader(std::string path)
    : path_(std::move(path)), file_(std::make_unique<File>(path_)) {
  header_ = file_->attributes().header;
  size_ = file_->attributes().samples;
  shards_ = file_->attributes().shards;
  if (shard_count() == 0) return;
  shards_.prefix = find_shards(path_, shards_);
  has_moved_shards_ = shards_.prefix != file_->attributes().shards.prefix;
  file_.reset();
  for (std::size_t k = 0; k < shard_count(); ++k) shard(k);
}

DatasetReader::~DatasetReader() = default;

std::vector<std::string> DatasetReader::files() const {
  std::vector<std::string> paths{path_};
  for (std::size_t k = 0; k < shard_count(); ++k)
    paths.push_back(shard_path(path_, shards_.prefix, k));
  return paths;
}

// Not through the virtual datasets: HDF5 would fill in for a missing shard without a word.
void DatasetReader::read(std::uint64_t first, std::size_t count, Columns wanted, Samples& samples) {
  if (first > size_ || count > size_ - first) {
    throw Error(fmt::format("{}: there is no sample {}: it has {}, counted from 0", path_,
                            std::max(first, size_), size_));
  }
  if (shard_count() == 0 && count > 0) return file_->read(first, count, wanted, samples);
  for (std::size_t k = 0; count > 0; ++k) {
    if (first >= shards_.sizes[k]) {
      first -= shards_.sizes[k];
      continue;
    }
    const std::size_t taken = std::min<std::uint64_t>(count, shards_.sizes[k] - first);
    shard(k).read(first, taken, wanted, samples);
    first = 0;
    count -= taken;
  }
}

DatasetReader::File& DatasetReader::shard(std::size_t number) {
  if (file_ && open_shard_ == number) return *file_;
  const std::string path = shard_path(path_, shards_.prefix, number);
  std::error_code error;
  if (!fs::exists(path, error) && !error) {
    throw Error(
        fmt::format("{}: the shard {} is missing; keep the folder of shards beside the "
                    "file, or generate again, which redoes only what is missing",
                    path_, path));
  }
  auto file = std::make_unique<File>(path);
  const Attributes& found = file->attributes();
  if (found.header != header_ || found.samples != shards_.sizes[number] ||
      !found.shards.sizes.empty()) {
    throw Error(fmt::format("{}: {} is not the shard that belongs there", path_, path));
  }
  file_ = std::move(file);
  open_shard_ = number;
  return *file_;
}

}  // namespace smm
