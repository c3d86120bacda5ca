// The index of a sharded dataset, and how it finds its shards.
//
// The shards of one run are RUN00000.h5, RUN00001.h5 and so on, in a folder beside the index. RUN
// ends in its only hyphen, and is their identity: the folder and the index may be renamed.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/arrays.hpp"
#include "datasets/header.hpp"

namespace smm {

/// After RUN, the name of the empty file that marks a run which has not yet written its index.
inline constexpr std::string_view kUnfinishedMark = "unfinished";

/// After the name of an index, that of the folder for its shards.
inline constexpr std::string_view kShardFolderSuffix = ".shards";

/// The files that hold the samples of a sharded dataset, in order. Each is a dataset itself.
struct Shards {
  std::string prefix;                ///< "FOLDER/RUN", seen from the folder of the index.
  std::vector<std::uint64_t> sizes;  ///< The samples in each. The last may have some to spare.
};

/// The folder of the index itself, not that of a link to it. Never empty.
std::filesystem::path index_folder(const std::string& index_path);

/// Where shard `number` of the index at `index_path` lies.
std::string shard_path(const std::string& index_path, const std::string& prefix,
                       std::size_t number);

/// The prefix of a run in the folder that is named after the index.
std::string shard_prefix(const std::string& index_path, const std::string& run);

/// The prefix under which the shards that an index records lie today: in the folder named after it,
/// or else the recorded one, or else any beside it. The recorded prefix if they are nowhere.
std::string find_shards(const std::string& index_path, const Shards& recorded);

/// Writes the file that shows the first `samples` of the shards as one dataset. Throws Error.
void write_index(const std::string& path, const DatasetHeader& header, std::uint64_t samples,
                 const Shards& shards, const Arrays& further = {});

/// What a folder holds, sorted; nothing if it cannot be read.
std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder);

}  // namespace smm
