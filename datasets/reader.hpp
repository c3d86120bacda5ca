#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "datasets/columns.hpp"
#include "datasets/header.hpp"
#include "datasets/samples.hpp"
#include "datasets/shards.hpp"

namespace smm {

/// Reads any part of a dataset, sharded or not. Every function throws Error for a file that is
/// missing, damaged or of another kind.
/// Invariant: the open file is the dataset itself or one of its shards, and has its header.
class DatasetReader {
 public:
  /// Checks that every array and every shard is there, and has the size that it should.
  explicit DatasetReader(std::string path);
  ~DatasetReader();

  const std::string& path() const { return path_; }
  const DatasetHeader& header() const { return header_; }
  std::uint64_t size() const { return size_; }
  /// 0 where the file holds its samples itself.
  std::size_t shard_count() const { return shards_.sizes.size(); }
  /// The file itself, and its shards.
  std::vector<std::string> files() const;
  /// Whether the shards are not where the index says, which is where other HDF5 readers look.
  bool has_moved_shards() const { return has_moved_shards_; }

  /// Appends `count` samples, from `first` on, to the wanted arrays, and checks their checksums.
  void read(std::uint64_t first, std::size_t count, Columns wanted, Samples& samples);

 private:
  class File;

  File& shard(std::size_t number);

  std::string path_;
  DatasetHeader header_;
  std::uint64_t size_ = 0;
  Shards shards_;
  bool has_moved_shards_ = false;
  std::unique_ptr<File> file_;  // One at a time: there may be more shards than descriptors.
  std::size_t open_shard_ = 0;
};

}  // namespace smm
