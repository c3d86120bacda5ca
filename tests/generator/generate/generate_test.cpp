#include "generator/generate.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <numeric>
#include <thread>

#include "core/io/atomic_file.hpp"
#include "datasets/toy_samples.hpp"
#include "generator/sampler.hpp"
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

TEST_F(Generate, RefusesMoreThanTheDiskHasFree) {
  const std::filesystem::space_info space = std::filesystem::space(folder.path());
  job.settings.samples =
      std::midpoint(space.available, space.capacity) / bytes_per_sample(job.header, Columns::all) +
      1;
  job.should_stop = [] { return true; };  // So that a missed refusal does not fill the disk.
  EXPECT_TRUE(fails_with("GB free", [&] { generate(job); }));
}

class Resume : public Generate {
 protected:
  Resume() {
    job.on_resume = [this](std::uint64_t samples) { resumed = samples; };
    job.on_warning = [this](const std::string& text) { warning = text; };
  }

  void stop_after(std::uint64_t samples) const {
    std::atomic<bool> is_enough = false;
    GenerationJob stopped = job;
    stopped.on_progress = [&](std::uint64_t done) { is_enough = done >= samples; };
    stopped.should_stop = [&] { return is_enough.load(); };
    EXPECT_THROW(generate(stopped), Stopped);
  }

  void expect_new_start(std::string_view cause) {
    const std::string checkpoint = read_bytes(job.path + ".checkpoint");
    write_file(job.path + ".checkpoint.1", "older");
    generate(job);
    EXPECT_EQ(read_bytes(job.path + ".checkpoint.1"), "older");
    EXPECT_TRUE(read_bytes(job.path + ".checkpoint.2") == checkpoint);
    EXPECT_EQ(resumed, 0U);
    EXPECT_NE(warning.find(cause), std::string::npos) << warning;
    EXPECT_EQ(read_dataset(job.path).size(), 3000U);
    EXPECT_FALSE(std::filesystem::exists(job.path + ".checkpoint"));
  }

  std::uint64_t resumed = 0;
  std::string warning;
};

TEST_F(Resume, GivesTheBytesOfAnUnbrokenRunOfAnySize) {
  for (const int samples : {3000, 1000}) {
    stop_after(700);
    stop_after(1500);
    job.settings.samples = samples;
    generate(job);
    EXPECT_GE(resumed, std::min(samples, 1500));
    const std::string bytes = read_bytes(job.path);
    generate(job);
    EXPECT_TRUE(read_bytes(job.path) == bytes);
  }
}

TEST_F(Resume, NotAfterAProblemFileHasChanged) {
  stop_after(1500);
  job.header.problem_files = "other";
  expect_new_start("comes from another");
}

TEST_F(Resume, NotWhereTheWalksHaveChanged) {
  stop_after(1500);
  job.sampler = [](std::uint64_t problem, Samples& walk) {
    toy_walk({}, problem, walk);
    for (double& x : walk.points) x += 1e-9;
  };
  expect_new_start("comes from another");
}

TEST_F(Resume, NotFromADamagedCheckpoint) {
  stop_after(2500);
  std::string bytes = read_bytes(job.path + ".checkpoint");
  bytes[bytes.size() / 2] ^= 1;
  write_file(job.path + ".checkpoint", bytes);
  expect_new_start("damaged");
  EXPECT_TRUE(same(read_dataset(job.path), toy_samples(3000)));
}

TEST(Sampler, StopsWithinAWalk) {
  const ProblemSource source({Family{}}, 1, Purpose::training);
  Samples walk;
  EXPECT_THROW(sample_walk(source, 0, {}, walk, [&] { return walk.size() == 2; }), Stopped);
  EXPECT_EQ(walk.size(), 2U);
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
