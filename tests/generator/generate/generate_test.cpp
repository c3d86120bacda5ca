#include "generator/generate.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "datasets/toy_samples.hpp"
#include "helpers/files.hpp"

namespace smm::test {
namespace {

class Generate : public testing::Test {
 protected:
  Generate() {
    job.sampler = [](std::uint64_t problem, Samples& walk) { toy_walk({}, problem, walk); };
    job.header = toy_header();
    job.settings.samples = 3000;
    job.path = folder / "d.h5";
    job.threads = 3;
  }

  ScratchFolder folder;
  GenerationJob job;
};

TEST_F(Generate, WritesTheSameBytesOnAnyNumberOfThreads) {
  generate(job);
  EXPECT_TRUE(same(read_dataset(job.path), toy_samples(3000)));
  const std::string bytes = read_bytes(job.path);
  for (const int threads : {1, 2, 7}) {
    job.threads = threads;
    generate(job);
    EXPECT_TRUE(read_bytes(job.path) == bytes) << threads;
  }
}

TEST_F(Generate, ReportsTheFirstFailureAndKeepsTheOldFile) {
  generate(job);
  job.sampler = [](std::uint64_t problem, Samples& walk) {
    if (problem >= 300) throw Error("problem " + std::to_string(problem));
    toy_walk({}, problem, walk);
  };
  EXPECT_TRUE(fails_with("problem 300", [&] { generate(job); }));
  EXPECT_EQ(DatasetReader(job.path).size(), 3000U);

  job.settings.samples = 1000;  // These come before it, however far the threads run ahead.
  generate(job);
  EXPECT_EQ(DatasetReader(job.path).size(), 1000U);
}

TEST_F(Generate, RefusesASourceWithoutSamples) {
  job.sampler = [](std::uint64_t, Samples&) {};
  EXPECT_TRUE(fails_with("gave no sample", [&] { generate(job); }));
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST_F(Generate, RefusesMoreThanTheDiskHolds) {
  job.settings.samples = std::int64_t{1} << 60;
  EXPECT_TRUE(fails_with("the whole disk", [&] { generate(job); }));
}

TEST(WalkStream, RunsOnlySoFarAheadOfASlowConsumer) {
  std::atomic<int> walks = 0;
  stream_walks([&](std::uint64_t, Samples&) { ++walks; }, 0, 1'000'000, 2,
               [](const Samples&) {
                 std::this_thread::sleep_for(std::chrono::milliseconds(50));
                 return false;
               });
  EXPECT_LT(walks, 1000);
}

}  // namespace
}  // namespace smm::test
