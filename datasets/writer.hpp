#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "datasets/arrays.hpp"
#include "datasets/header.hpp"
#include "datasets/samples.hpp"

namespace smm {

/// Streams samples into a dataset file, a block at a time. Nothing appears under the file's name
/// before commit(). The bytes do not depend on how the samples were split among the calls.
/// Every function throws Error if the file cannot be written. One thread at a time may use it.
/// Invariant: before the commit, the draft holds whole blocks, and less than one block waits.
class DatasetWriter {
 public:
  DatasetWriter(const std::string& path, const DatasetHeader& header);
  ~DatasetWriter();

  /// Appends the first `count` of the samples.
  void append(const Samples& samples, std::size_t count);

  std::uint64_t size() const { return written_ + block_.size(); }

  void commit(const Arrays& further = {});
  /// Likewise, as a whole dataset, but under the name of the checkpoint.
  void commit_as_checkpoint();

 private:
  struct File;

  void write_block();
  void close(const Arrays& further);

  std::string path_;
  DatasetHeader header_;
  std::size_t block_size_;
  std::unique_ptr<File> file_;
  Samples block_;
  std::uint64_t written_ = 0;
};

}  // namespace smm
