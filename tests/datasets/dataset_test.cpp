#include <gtest/gtest.h>
#include <hdf5.h>
#include <sys/resource.h>

#include <csignal>
#include <filesystem>

#include "core/io/atomic_file.hpp"
#include "datasets/hdf5.hpp"
#include "datasets/shards.hpp"
#include "datasets/summary.hpp"
#include "datasets/toy_samples.hpp"
#include "helpers/files.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

namespace smm::test {
namespace {

namespace fs = std::filesystem;

class Dataset : public testing::Test {
 protected:
  testing::AssertionResult refused(std::string_view cause) const {
    return fails_with(cause, [&] { read_dataset(path); });
  }

  // Shards of 1500, 0 and 700 samples, of which the index shows 2000.
  void write_sharded(const std::string& index) const {
    const Samples all = toy_samples(2200);
    const Shards shards{shard_prefix(index, "run-"), {1500, 0, 700}};
    fs::create_directories(index + ".shards");
    for (std::size_t k = 0, first = 0; k < 3; first += shards.sizes[k++]) {
      Samples part;
      append_samples(toy_header(), all, first, shards.sizes[k], part);
      write_dataset(shard_path(index, shards.prefix, k), part);
    }
    write_index(index, toy_header(), 2000, shards);
  }

  ScratchFolder folder;
  std::string path = folder / "d.h5";
};

// As any program would read it, through HDF5 alone.
std::vector<float> plain_images(const std::string& path) {
  const hdf5::Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  const hdf5::Handle array(H5Dopen2(file, "images", H5P_DEFAULT));
  std::vector<float> values(H5Sget_simple_extent_npoints(hdf5::Handle(H5Dget_space(array))));
  EXPECT_GE(H5Dread(array, H5T_NATIVE_FLOAT, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()), 0);
  return values;
}

TEST_F(Dataset, GivesBackWhatWasWritten) {
  for (const Field& field : {Field{}, Field{.kind = FieldKind::hypercubic, .dimension = 3}}) {
    const Samples samples = toy_samples(2500, field);
    write_dataset(path, samples, field);
    EXPECT_EQ(DatasetReader(path).header(), toy_header(field));
    EXPECT_TRUE(same(read_dataset(path), samples));
    EXPECT_EQ(plain_images(path), samples.images);
  }
}

TEST_F(Dataset, SummaryCountsProblemsAndActiveRows) {
  Samples samples = toy_samples(4);
  samples.problems = {0, 0, 3, 4};
  samples.dimensions = {2, 2, 3, 3};
  samples.active_rows = {0, 2, 2, 0};
  write_dataset(path, samples);
  DatasetReader reader(path);
  const DatasetSummary summary = summarize(reader);
  EXPECT_EQ(summary.problems, 3U);
  EXPECT_EQ(summary.min_variables, 2);
  EXPECT_EQ(summary.max_variables, 3);
  EXPECT_EQ(summary.by_active_rows, (std::vector<std::uint64_t>{2, 0, 2}));
  EXPECT_TRUE(fails_with("no sample 4", [&] { reader.read(4, 1, Columns::all, samples); }));
}

TEST_F(Dataset, AnUnfinishedWriterLeavesTheOldFileAndNothingElse) {
  write_file(path, "old");
  DatasetWriter(path, toy_header()).append(toy_samples(1500), 1500);
  EXPECT_EQ(read_bytes(path), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path()), {}), 1);
}

TEST_F(Dataset, AFullDiskIsAnErrorAndTheProcessEndsCleanly) {
  const auto write_too_much = [&] {
    std::signal(SIGXFSZ, SIG_IGN);
    const rlimit limit{100'000, 100'000};
    setrlimit(RLIMIT_FSIZE, &limit);
    const bool is_refused = fails_with("d.h5: cannot write: File too large",
                                       [&] { write_dataset(path, toy_samples(3000)); });
    _exit(is_refused && fs::is_empty(folder.path()) ? 0 : 1);
  };
  EXPECT_EXIT(write_too_much(), testing::ExitedWithCode(0), "^$");
}

TEST_F(Dataset, NoDamagedByteIsMisreadOrPrintsAnErrorStack) {
#ifdef __SANITIZE_ADDRESS__
  const __lsan::ScopedDisabler leaks_allowed;  // HDF5 1.10 itself leaks on a damaged header.
#endif
  const Samples samples = toy_samples(20);
  write_dataset(path, samples);
  const std::string bytes = read_bytes(path);
  testing::internal::CaptureStderr();
  int refusals = 0;
  // Densely through the headers at the start, and then sparsely.
  for (std::size_t place = 0; place < bytes.size(); place += place < 6000 ? 41 : 9973) {
    std::string damaged = bytes;
    damaged[place] = static_cast<char>(damaged[place] ^ 0x10);
    const std::string copy = folder / ("copy" + std::to_string(place));
    write_file(copy, damaged);
    try {
      EXPECT_TRUE(same(read_dataset(copy), samples)) << place;
      EXPECT_EQ(DatasetReader(copy).header(), toy_header()) << place;
    } catch (const Error&) {
      ++refusals;
    }
    fs::remove(copy);
  }
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  EXPECT_GT(refusals, 100);
}

TEST_F(Dataset, SaysWhatIsWrongWithAFile) {
  EXPECT_TRUE(refused("d.h5: cannot read the dataset: No such file"));
  write_file(path, "Maximize x");
  EXPECT_TRUE(refused("not an HDF5 file"));
  hdf5::create_file(path).close();
  EXPECT_TRUE(refused("not one from smm generate"));

  write_dataset(path, toy_samples(20));
  {
    const hdf5::Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
    H5Ldelete(file, "labels", H5P_DEFAULT);
  }
  EXPECT_TRUE(refused("\"labels\" is missing"));
  {
    const hdf5::Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
    H5Adelete(file, "format_version");
    hdf5::write_count(file, "format_version", 3);
  }
  EXPECT_TRUE(refused("format version 3"));
  fs::resize_file(path, fs::file_size(path) / 2);
  EXPECT_TRUE(refused("cut off"));
}

TEST_F(Dataset, ShardsReadAsOneAlsoAfterAMove) {
  write_sharded(folder / "here/100%b.h5");
  fs::rename(folder / "here", folder / "there");
  fs::create_symlink(folder / "there/100%b.h5", path);
  const Samples samples = toy_samples(2000);
  EXPECT_TRUE(same(read_dataset(path), samples));
  EXPECT_EQ(plain_images(folder / "there/100%b.h5"), samples.images);
}

TEST_F(Dataset, AMissingOrForeignShardIsAnError) {
  write_sharded(path);
  const std::string last = folder / "d.h5.shards/run-00002.h5";
  fs::remove(last);
  EXPECT_TRUE(refused("run-00002.h5 is missing"));
  EXPECT_TRUE(std::isnan(plain_images(path).back()));
  write_dataset(last, toy_samples(699));
  EXPECT_TRUE(refused("not the shard that belongs there"));
}

}  // namespace
}  // namespace smm::test
