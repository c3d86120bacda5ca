#include "datasets/writer.hpp"

#include <algorithm>
#include <cassert>
#include <utility>
#include <vector>

#include "core/io/atomic_file.hpp"
#include "datasets/checksum.hpp"
#include "datasets/schema.hpp"

namespace smm {
namespace {

constexpr std::string_view kCannotWrite = "cannot write";
constexpr std::size_t kBlocksPerFlush = 16;

template <typename T>
hdf5::Handle create_array(hid_t file, const Column<T>& column, std::size_t block_size) {
  const hdf5::Shape chunk = array_shape(column, block_size);
  const auto rank = static_cast<int>(chunk.size());
  const hdf5::Handle space(H5Screate_simple(rank, array_shape(column, 0).data(),
                                            array_shape(column, H5S_UNLIMITED).data()));
  const hdf5::Handle properties = hdf5::array_properties();
  hdf5::check(H5Pset_chunk(properties, rank, chunk.data()));
  hdf5::check(H5Pset_fletcher32(properties));
  // No cache: each chunk is written once and whole, and a full disk should show at once.
  const hdf5::Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  hdf5::check(H5Pset_chunk_cache(access, 0, 0, 1.0));
  return hdf5::Handle(
      H5Dcreate2(file, column.name, hdf5::type_of<T>(), space, H5P_DEFAULT, properties, access));
}

// Fills the values up to a chunk of `count` samples, and writes that with its checksum after it.
template <typename T>
void write_chunk(hid_t array, const Column<T>& column, hsize_t first, std::size_t count,
                 std::vector<T>& values) {
  static_assert(sizeof(T) % sizeof(std::uint32_t) == 0);
  const std::size_t size = count * column.per_sample();
  values.resize(size + 1);
  const std::span<std::byte> bytes = std::as_writable_bytes(std::span(values));
  std::uint32_t checksum = fletcher32(bytes.first(size * sizeof(T)));
  for (std::byte& byte : bytes.subspan(size * sizeof(T), sizeof checksum))
    byte = static_cast<std::byte>(std::exchange(checksum, checksum >> 8U));
  hdf5::Shape place(1 + column.shape.size());
  place.front() = first;
  hdf5::check(H5Dwrite_chunk(array, H5P_DEFAULT, 0, place.data(),
                             size * sizeof(T) + sizeof checksum, values.data()));
}

}  // namespace

struct DatasetWriter::File {
  explicit File(const std::string& path) : target(path) {}

  AtomicFile target;
  hdf5::Handle handle;
  std::vector<hdf5::Handle> arrays;  // In the order of for_each_column.
};

DatasetWriter::DatasetWriter(const std::string& path, const DatasetHeader& header)
    : path_(path),
      header_(header),
      block_size_(samples_per_block(header)),
      file_(std::make_unique<File>(path)) {
  hdf5::explain(path_, kCannotWrite, [&] {
    file_->handle = hdf5::create_file(file_->target.draft_path());
    for_each_column(header_, Columns::all, [&](const auto& column) {
      file_->arrays.push_back(create_array(file_->handle, column, block_size_));
    });
  });
}

DatasetWriter::~DatasetWriter() = default;

void DatasetWriter::append(const Samples& samples, std::size_t count) {
  assert(count <= samples.size());
  assert(written_ % block_size_ == 0 && block_.size() < block_size_);
  for (std::size_t first = 0; first < count;) {
    const std::size_t taken = std::min(count - first, block_size_ - block_.size());
    append_samples(header_, samples, first, taken, block_);
    first += taken;
    if (block_.size() == block_size_) write_block();
  }
}

void DatasetWriter::commit(const Arrays& further) {
  close(further);
  file_->target.commit();
}

void DatasetWriter::commit_as_checkpoint() {
  close({});
  file_->target.commit_as_checkpoint();
}

void DatasetWriter::close(const Arrays& further) {
  if (block_.size() > 0) write_block();
  hdf5::explain(path_, kCannotWrite, [&] {
    for (hdf5::Handle& array : file_->arrays) array.close();
    // Last, so that not even the draft of a killed run passes for a dataset.
    finish_file(file_->handle, {header_, written_, {}}, further);
    file_->handle.close();
  });
}

void DatasetWriter::write_block() {
  const std::size_t count = block_.size();
  hdf5::explain(path_, kCannotWrite, [&] {
    auto array = file_->arrays.begin();
    for_each_column(header_, Columns::all, [&](const auto& column) {
      hdf5::check(H5Dset_extent(*array, array_shape(column, written_ + count).data()));
      write_chunk(*array++, column, written_, block_size_, block_.*column.values);
    });
  });
  written_ += count;
  if (written_ / block_size_ % kBlocksPerFlush == 0) file_->target.start_flushing();
  clear(block_);
}

}  // namespace smm
