#include "datasets/shard_runs.hpp"

#include <gtest/gtest.h>

#include <filesystem>

#include "core/io/atomic_file.hpp"
#include "datasets/toy_samples.hpp"
#include "helpers/files.hpp"

namespace smm::test {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kShardSize = 10;

class ShardRuns : public testing::Test {
 protected:
  // Writes the shards that are not there, as generate does.
  Shards begin(const std::string& name, const std::string& content, std::size_t count) const {
    const std::string index = folder / name;
    Shards shards{shard_prefix(index, run_name(content, begin_run(index, content))), {}};
    const Samples all = toy_samples(count * kShardSize);
    for (std::size_t k = 0; k < count; ++k) {
      shards.sizes.push_back(kShardSize);
      Samples part;
      append_samples(toy_header(), all, k * kShardSize, kShardSize, part);
      const std::string path = shard_path(index, shards.prefix, k);
      if (!fs::exists(path)) write_dataset(path, part);
    }
    return shards;
  }

  void generate(const std::string& name, const std::string& content, std::size_t count) const {
    const Shards replaced = shards_of(folder / name);
    write_index(folder / name, toy_header(), count * kShardSize, begin(name, content, count));
    remove_leftovers(folder / name, replaced);
  }

  bool is_whole(const std::string& name, std::size_t count) const {
    return read_dataset(folder / name) == toy_samples(count * kShardSize);
  }

  void move(const std::string& from, const std::string& to) const {
    fs::rename(folder / from, folder / to);
  }

  std::size_t files_in(const std::string& name) const { return entries_of(folder / name).size(); }

  ScratchFolder folder;
};

TEST_F(ShardRuns, ARenamedIndexKeepsItsShardsUntilItIsReplacedItself) {
  generate("d.h5", "aa", 4);
  move("d.h5", "old.h5");
  generate("d.h5", "aa", 2);
  EXPECT_TRUE(is_whole("d.h5", 2));
  generate("d.h5", "bb", 1);
  EXPECT_TRUE(is_whole("old.h5", 4));
  EXPECT_EQ(files_in("d.h5.shards"), 5U);
  generate("old.h5", "aa", 3);
  EXPECT_TRUE(is_whole("old.h5", 3));
  EXPECT_EQ(files_in("d.h5.shards"), 1U);
}

TEST_F(ShardRuns, SoDoesAnIndexThatIsOutOfSightForAWhile) {
  generate("d.h5", "aa", 4);
  fs::create_directory(folder / "away");
  move("d.h5", "away/d.h5");
  generate("d.h5", "aa", 2);
  generate("d.h5", "bb", 1);
  move("away/d.h5", "old.h5");
  EXPECT_TRUE(is_whole("old.h5", 4));
}

TEST_F(ShardRuns, AnIndexAndItsCopyShareShardsUntilTheLastIsReplaced) {
  generate("d.h5", "aa", 4);
  fs::copy(folder / "d.h5", folder / "copy");
  generate("d.h5", "aa", 2);
  EXPECT_TRUE(is_whole("copy", 4));
  generate("copy", "bb", 1);
  EXPECT_TRUE(is_whole("d.h5", 2));
  EXPECT_EQ(files_in("d.h5.shards"), 2U);
}

TEST_F(ShardRuns, ACopyOfIndexAndFolderReadsItsOwnShards) {
  generate("d.h5", "aa", 3);
  fs::copy(folder / "d.h5", folder / "e.h5");
  fs::copy(folder / "d.h5.shards", folder / "e.h5.shards");
  write_file(folder / "d.h5.shards/aa-00001.h5", "damaged");
  EXPECT_TRUE(is_whole("e.h5", 3));
  generate("d.h5", "bb", 1);
  EXPECT_EQ(files_in("d.h5.shards"), 1U);
  EXPECT_TRUE(DatasetReader(folder / "e.h5").has_moved_shards());
  generate("e.h5", "aa", 3);
  EXPECT_FALSE(DatasetReader(folder / "e.h5").has_moved_shards());
  EXPECT_EQ(files_in("e.h5.shards"), 3U);
}

TEST_F(ShardRuns, TheFolderMayGetAnyName) {
  generate("d.h5", "aa", 3);
  move("d.h5", "old.h5");
  move("d.h5.shards", "pieces");
  generate("d.h5", "aa", 1);
  EXPECT_TRUE(is_whole("old.h5", 3));
}

TEST_F(ShardRuns, AnUnfinishedRunIsResumedOrElseRemovedButNeverRead) {
  generate("d.h5", "aa", 3);
  const std::string prefix = begin("d.h5", "bb", 1).prefix;
  EXPECT_EQ(begin("d.h5", "bb", 2).prefix, prefix);
  EXPECT_EQ(reusable_bytes(folder / "d.h5", "bb"),
            2 * fs::file_size(shard_path(folder / "d.h5", prefix, 0)));
  EXPECT_TRUE(is_whole("d.h5", 3));
  write_file(folder / "d.h5.shards/bb-00002.h5.partial-7", "draft");
  write_file(folder / "d.h5.shards/bb-notes.txt", "the user's");
  generate("d.h5", "cc", 1);
  EXPECT_EQ(entries_of(folder / "d.h5.shards"),
            (std::vector<fs::path>{folder / "d.h5.shards/bb-notes.txt",
                                   folder / "d.h5.shards/cc-00000.h5"}));
}

TEST_F(ShardRuns, ALinkToAnotherDatasetsFolderRemovesNothingOfIt) {
  generate("d.h5", "aa", 2);
  fs::create_directory(folder / "view");
  fs::copy(folder / "d.h5", folder / "view/d.h5");
  fs::create_directory_symlink(folder / "d.h5.shards", folder / "view/d.h5.shards");
  generate("view/d.h5", "bb", 1);
  EXPECT_TRUE(is_whole("d.h5", 2));
}

}  // namespace
}  // namespace smm::test
