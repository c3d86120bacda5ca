#include <fmt/core.h>

#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "cli/pipeline/pipeline.hpp"
#include "cli/sparse_plan.hpp"
#include "datasets/toy_samples.hpp"
#include "model/weights_file.hpp"

#ifdef SMM_MPIRUN

#include "cli/pipeline/mpirun.hpp"

namespace smm {
namespace {

using test::read_dataset;
using test::same;

double last_validation_loss(const Network& network) {
  const std::string& history = network.notes.at("training.history");
  return std::stod(history.substr(history.rfind(',', history.rfind(',') - 1) + 1));
}

using RanksTest = PipelineTest;

TEST_F(RanksTest, AnyNumberGivesTheSameDataAlsoAfterAMove) {
  must("mkdir here; smm generate r.toml --out alone.h5");
  for (const int ranks : {1, 2, 3}) {
    must(mpirun(ranks) + "smm generate r.toml --out here/" + std::to_string(ranks) + ".h5");
  }
  must("mv here there");
  const Samples expected = read_dataset(path("alone.h5"));
  for (const char* file : {"there/1.h5", "there/2.h5", "there/3.h5"}) {
    EXPECT_TRUE(same(read_dataset(path(file)), expected)) << file;
  }
  EXPECT_GT(DatasetReader(path("there/3.h5")).shard_count(), 3U);
}

TEST_F(RanksTest, AKilledRunKeepsTheOldDatasetAndItsOwnShards) {
  must(mpirun(2) + "smm generate r.toml --seed 8 --out d.h5; ls d.h5.shards > old");
  const std::string generate = "smm generate r.toml --samples 150000 --out d.h5";
  // The first rank to see a new shard kills its own smm, and mpirun then ends the other.
  write("killed.sh", "SMM_MPI=on " + generate + R"( &
    while kill -0 $! && ! ls d.h5.shards | grep -vxFf old | grep -q '2.h5$'; do sleep 0.01; done
    kill -KILL $!; wait $!)");
  EXPECT_NE(run(mpirun(2) + "sh killed.sh").status, 0);
  EXPECT_EQ(read_dataset(path("d.h5")).size(), 20'000U);

  EXPECT_TRUE(holds(must(mpirun(3) + generate).err, "shards from an earlier run"));
  must("smm generate r.toml --samples 150000 --out alone.h5");
  EXPECT_TRUE(same(read_dataset(path("d.h5")), read_dataset(path("alone.h5"))));
  const std::size_t shards = DatasetReader(path("d.h5")).shard_count();
  EXPECT_EQ(std::stoul(must("ls d.h5.shards | wc -l").out), shards);

  must("smm generate r.toml --samples 10 --out d.h5 && test ! -e d.h5.shards");
}

TEST_F(RanksTest, OnlyMissingAndDamagedShardsAreRedone) {
  const std::string generate = mpirun(2) + "smm generate r.toml --out d.h5";
  must(generate);
  const Samples expected = read_dataset(path("d.h5"));
  const std::size_t shards = DatasetReader(path("d.h5")).shard_count();
  must("rm d.h5.shards/*00001.h5; truncate -s 5000 d.h5.shards/*00002.h5");
  expect_refusal("smm info d.h5", "00001.h5 is missing");
  EXPECT_TRUE(holds(must(generate).err, "kept " + std::to_string(shards - 2) + " of"));
  EXPECT_TRUE(same(read_dataset(path("d.h5")), expected));
}

TEST_F(RanksTest, ShardsReplaceOnlyACheckpointOfTheSameSamples) {
  const std::string generate = mpirun(2) + "smm generate r.toml --samples 100 --out d.h5";
  must("smm generate r.toml --samples 10 --out d.h5.checkpoint");
  must(generate + " --seed 2 && test -e d.h5.checkpoint");
  must(generate + " && test ! -e d.h5.checkpoint");
}

TEST_F(RanksTest, ARenamedDatasetOutlivesNewOnesOfItsOldName) {
  const std::string generate = mpirun(2) + "smm generate r.toml --out d.h5";
  must(generate + "; mv d.h5 old.h5");
  const Samples expected = read_dataset(path("old.h5"));
  EXPECT_TRUE(holds(must(generate + " --samples 9000").err, "kept 3 of 3"));
  must(generate + " --seed 2; rm d.h5; mv d.h5.shards old.h5.shards");
  EXPECT_TRUE(same(read_dataset(path("old.h5")), expected));
  EXPECT_TRUE(holds(must("smm info old.h5").err, "other HDF5 readers cannot follow"));
}

TEST_F(RanksTest, TheReleasesShardsSurviveRenamingToo) {
  must("tar xzf '" SMM_SOURCE_DIR "/tests/stored/files/datasets.tar.gz'");
  const Samples expected = read_dataset(path("sharded.h5"));
  must("mv sharded.h5 e.h5; mv sharded.h5.shards e.h5.shards");
  EXPECT_TRUE(same(read_dataset(path("e.h5")), expected));
}

// The signal reaches the second rank alone, and the first must stop with it.
TEST_F(RanksTest, ASignalToOneRankStopsAllAndTheyResumeToTheSameResult) {
  write("r.toml", read("r.toml") + "[tuning]\npairs = 16\nproblems = 8\ngenerations = 250\n");
  for (const auto& [command, condition] :
       {std::pair<std::string, std::string>{"generate r.toml --threads 1 --samples 100000",
                                            "ls -d out.shards/*1.h5"},
        {"train r.toml --data whole.h5 --epochs 4", "ls out.checkpoint"},
        {"tune r.toml --threads 1", "ls out.checkpoint"}}) {
    SCOPED_TRACE(command);
    write("stop.sh", "SMM_MPI=on smm " + command + " --out out &\nif [ $PMIX_RANK = 1 ]; then " +
                         "while kill -0 $! && ! " + condition +
                         "; do sleep 0.01; done; kill $!; fi 2>&-; wait $!");
    const Outcome stopped = run(mpirun(2) + "sh stop.sh");
    EXPECT_NE(stopped.status, 0);
    EXPECT_EQ(count(stopped.err, "smm: stopped"), 1) << stopped.err;
    EXPECT_EQ(must("find . -name '*.partial-*' -o -name out").out, "");
    const std::string resumed = must(mpirun(2) + "smm " + command + " --out out").err;
    EXPECT_GT(count(resumed, "resuming") + count(resumed, "kept"), 0) << resumed;
    if (command.starts_with("generate")) {
      must("smm " + command + " --out whole.h5");
      EXPECT_TRUE(same(read_dataset(path("out")), read_dataset(path("whole.h5"))));
      EXPECT_EQ(std::stoul(must("ls out.shards | wc -l").out),
                DatasetReader(path("out")).shard_count());
    } else {
      must(mpirun(2) + "smm " + command + " --out whole && cmp out whole");
    }
    must("rm -r out*");
  }
}

// With the whole dataset as one batch, only rounding can tell the ranks' sum from one gradient.
TEST_F(RanksTest, TrainingReachesTheLossOfOneRank) {
  write("r.toml", read("r.toml") + "batch_size = 20000\n");
  const std::string train = "smm train r.toml --data d.h5 --epochs 8 --out ";
  must(mpirun(2) + "smm generate r.toml --samples 6000 --out d.h5 && " + train + "alone");
  const double expected = last_validation_loss(read_network(path("alone")));
  for (const int ranks : {2, 3}) {
    EXPECT_EQ(count(must(mpirun(ranks) + train + "world").err, "epoch 8/8"), 1);
    EXPECT_NEAR(last_validation_loss(read_network(path("world"))), expected, 1e-3 * expected);
  }
}

// Enough rows for two columns to be split. They touch the unit circle.
std::string tangents(const std::string& x, const std::string& y) {
  std::string rows;
  for (int i = 0; i < 4000; ++i)
    rows += fmt::format(" {:+} {} {:+} {} <= 1\n", std::cos(i), x, std::sin(i), y);
  return rows;
}

TEST_F(RanksTest, ATallSolveIsSplitAndGivesWhatOneRankGives) {
  write("tall.lp", "Maximize\n x + 2 y\nSubject To\n" + tangents("x", "y") + "End\n");
  const auto alone = nlohmann::json::parse(must("smm solve --json tall.lp").out);
  for (const int ranks : {2, 3}) {
    const Outcome outcome = must(mpirun(ranks) + "smm solve --json tall.lp");
    EXPECT_EQ(count(outcome.err, "alone"), 0) << outcome.err;
    const auto split = nlohmann::json::parse(outcome.out);
    EXPECT_NEAR(split["objective"], alone["objective"], 1e-9);
    EXPECT_EQ(split["basis"], alone["basis"]);
    EXPECT_EQ(split["activities"].size(), 4000);
  }
}

TEST_F(RanksTest, ASmallSolveGivesTheSameVerdictAndObjective) {
  for (const std::string name : {"dispatch.lp", "paper-1.lp", "infeasible.lp", "unbounded.lp"}) {
    const std::string solve = "smm solve --json '" SMM_SOURCE_DIR "/examples/" + name + "'";
    const auto alone = nlohmann::json::parse(must(solve).out);
    for (const int ranks : {2, 3}) {
      const auto split = nlohmann::json::parse(must(mpirun(ranks) + solve).out);
      EXPECT_EQ(split["status"], alone["status"]) << name;
      if (alone["status"] != "optimal") continue;
      const double objective = alone["objective"];
      EXPECT_NEAR(split["objective"], objective, 1e-9 * (1 + std::abs(objective))) << name;
      EXPECT_EQ(split["duals"].size(), alone["duals"].size()) << name;
    }
  }
}

TEST_F(RanksTest, TheLeaderSolvesAgainWhereTheProofNeedsAllRows) {
  write("near.lp", "Maximize\n x\nSubject To\n 1000 x <= 999.99999995\n" + tangents("y", "y") +
                       "Bounds\n x <= 1\nEnd\n");
  const Outcome outcome = must(mpirun(2) + "smm solve --json near.lp");
  EXPECT_EQ(count(outcome.err, "solves again"), 1) << outcome.err;
  EXPECT_DOUBLE_EQ(nlohmann::json::parse(outcome.out)["objective"], 0.99999999995);
}

TEST_F(RanksTest, ABasisPassesBetweenAnyNumbersOfRanks) {
  const std::string solve = "smm solve --json '" SMM_SOURCE_DIR "/examples/diet.lp' --guide edge ";
  const std::string first = must(mpirun(2) + solve + "--walk dual --write-basis b.bas").out;
  write("first.json", first);
  for (const std::string& again : {solve + "--start b.bas", mpirun(3) + solve + "--start b.bas",
                                   mpirun(3) + solve + "--start first.json"}) {
    const auto result = nlohmann::json::parse(must(again).out);
    EXPECT_EQ(result["steps"]["total"], 0) << again;
    EXPECT_EQ(result["basis"], nlohmann::json::parse(first)["basis"]) << again;
  }
  EXPECT_TRUE(
      holds(run(mpirun(1) + solve + "--walk dual : -n 1 " + solve).err, "different arguments"));
}

TEST_F(RanksTest, TheLeaderSolvesASparseProblemAlone) {
  write("large.lp", sparse_plan(400));
  const std::string solve = "smm solve --json large.lp --guide edge";
  const Outcome shared = must(mpirun(3) + solve);
  EXPECT_EQ(count(shared.err, "solves it alone"), 1) << shared.err;
  const auto alone = nlohmann::json::parse(must(solve).out);
  for (const char* key : {"x", "duals", "basis", "steps"})
    EXPECT_EQ(nlohmann::json::parse(shared.out)[key], alone[key]) << key;
  EXPECT_EQ(run(mpirun(2) + solve + " --step-limit 1").status, 1);
}

TEST_F(RanksTest, ASignalToAnyRankOfASolveGivesItsPoint) {
  // Each step takes one variable to its side.
  std::string objective = "Maximize\n";
  std::string rows = "Subject To\n";
  for (int j = 1; j <= 1500; ++j) {
    objective += " + x" + std::to_string(j) + "\n";
    rows += " x" + std::to_string(j) + " + 0.1 x" + std::to_string(j % 1500 + 1) +
            " <= " + std::to_string(j + 1500) + "\n";
  }
  write("long.lp", objective + rows + "End\n");
  write("stop.sh", R"(SMM_MPI=on smm solve long.lp --trace t &
    if [ $PMIX_RANK = 1 ]; then
      while kill -0 $! && ! find . -name 't.partial-*' -size +0 | grep -q .; do sleep 0.01; done
      kill $!
    fi; wait $!; true)");
  EXPECT_TRUE(holds(must(mpirun(2) + "sh stop.sh").out, "interrupted (the point below"));
}

TEST_F(RanksTest, TuningAndEvaluationGiveWhatOneRankGives) {
  const std::string tune = "smm tune r.toml --generations 3 --threads 1 --out ";
  must(tune + "one.safetensors");
  must(mpirun(2) + tune + "two.safetensors");
  EXPECT_EQ(read("one.safetensors"), read("two.safetensors"));
  const std::string evaluate = "smm evaluate r.toml --json --threads 1";
  const auto timeless = [&](const std::string& launch) {
    auto overall = nlohmann::json::parse(must(launch + evaluate).out)["overall"];
    for (auto& guide : overall) guide.erase("seconds_to_edge");
    return overall;
  };
  EXPECT_EQ(timeless(mpirun(3)), timeless(""));
}

TEST_F(RanksTest, AFailureOfAllRanksOrOfSomeEndsTheJobWithOneMessage) {
  const std::string good = "smm generate r.toml --out d.h5";
  const std::string bad = "smm generate absent.toml --out d.h5";
  for (const std::string& job : {mpirun(3) + bad, mpirun(1) + good + " : -n 2 " + bad,
                                 mpirun(1) + bad + " : -n 1 " + good}) {
    const Outcome outcome = run(job);
    EXPECT_EQ(outcome.status, 2) << job;
    EXPECT_EQ(count(outcome.err, "smm: error: absent.toml"), 1) << outcome.err;
    EXPECT_FALSE(std::filesystem::exists(path("d.h5")));
  }
}

}  // namespace
}  // namespace smm

#endif
