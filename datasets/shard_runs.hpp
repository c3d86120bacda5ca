// Which shards a run may write, and which may be removed.
//
// Invariant: a run's shards belong to the index that it wrote and to the copies of that index. No
// later run writes or removes them, unless it replaces such an index and no other uses them.
#pragma once

#include <cstdint>
#include <string>

#include "datasets/shards.hpp"

namespace smm {

/// The shards of the file at `index_path`, where they lie today; none if it is no index.
Shards shards_of(const std::string& index_path);

/// RUN for the `copy`th run, from 1, of this content. Equal `content`, a fingerprint's text, must
/// mean equal shards.
std::string run_name(const std::string& content, int copy);

/// The size of the shards of this content that a run for `index_path` need not write again.
std::uint64_t reusable_bytes(const std::string& index_path, const std::string& content);

/// Returns the copy to work on: that of the index which is there, or of an unfinished run, or else
/// a new one, which gets hard links to any equal shards. Throws Error.
int begin_run(const std::string& index_path, const std::string& content);

/// For when a new dataset is whole at `index_path`. Removes the shards that it has `replaced` and
/// all that unfinished runs have left, but for shards that an index in that folder uses. What
/// cannot be removed stays.
void remove_leftovers(const std::string& index_path, const Shards& replaced);

}  // namespace smm
