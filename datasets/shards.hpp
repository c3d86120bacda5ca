#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "datasets/header.hpp"

namespace smm {

/// The files that hold the samples of a sharded dataset, in order. Each is a dataset itself.
struct Shards {
  std::string prefix;                ///< Of their paths, seen from the folder of the index.
  std::vector<std::uint64_t> sizes;  ///< The samples in each. The last may have some to spare.
};

/// Where shard `number` of the index at `index_path` lies.
std::string shard_path(const std::string& index_path, const std::string& prefix,
                       std::size_t number);

/// The prefix for a new index: in a folder named after it, and then `run`, which tells the shards
/// of one dataset from those of another that had the same name.
std::string shard_prefix(const std::string& index_path, const std::string& run);

/// Writes the file that shows the first `samples` of the shards as one dataset. Throws Error.
void write_index(const std::string& path, const DatasetHeader& header, std::uint64_t samples,
                 const Shards& shards);

/// The prefix of the shards that the file at `index_path` owns. Empty if it is no index, or was
/// copied or renamed from one, whose shards it then only borrows.
std::string owned_shard_prefix(const std::string& index_path);

/// Removes every file with the prefix, drafts too, except the first `keep` shards; and the folder
/// once it is empty. What cannot be removed stays.
void remove_shards(const std::string& index_path, const std::string& prefix, std::size_t keep = 0);

}  // namespace smm
