#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "cli/pipeline/pipeline.hpp"
#include "datasets/toy_samples.hpp"
#include "model/weights_file.hpp"

#ifdef SMM_MPIRUN

namespace smm {
namespace {

using test::read_dataset;
using test::same;

// On shared memory and loopback only. A hang ends in a failure.
std::string mpirun(int ranks) {
  return "'" SMM_MPIRUN
         "' --allow-run-as-root --oversubscribe --timeout 120 --mca pml ob1 --mca btl self,vader "
         "--mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1 -n " +
         std::to_string(ranks) + " ";
}

int count(const std::string& text, const std::string& part) {
  int found = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++found;
  return found;
}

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
  write("killed.sh", generate + R"( &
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

// With the whole dataset as one batch, only rounding can tell the ranks' sum from one gradient.
TEST_F(RanksTest, TrainingReachesTheLossOfOneRank) {
  write("r.toml", read("r.toml") + "batch_size = 20000\n");
  const std::string train = "smm train r.toml --data d.h5 --epochs 8 --out ";
  must(mpirun(2) + "smm generate r.toml --samples 6000 --out d.h5 && " + train + "alone");
  const double expected = last_validation_loss(read_network(path("alone")));
  for (const int ranks : {2, 3}) {
    EXPECT_EQ(count(must(mpirun(ranks) + train + "team").err, "epoch 8/8"), 1);
    EXPECT_NEAR(last_validation_loss(read_network(path("team"))), expected, 1e-3 * expected);
  }
}

TEST_F(RanksTest, ASplitSolveGivesTheSameVerdictAndObjective) {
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

TEST_F(RanksTest, TuningAndEvaluationGiveWhatOneRankGives) {
  const std::string tune = "smm tune r.toml --generations 3 --threads 1 --out ";
  must(tune + "one.safetensors");
  must(mpirun(2) + tune + "two.safetensors");
  EXPECT_EQ(read("one.safetensors"), read("two.safetensors"));
  const std::string evaluate = "smm evaluate r.toml --json --threads 1";
  EXPECT_EQ(nlohmann::json::parse(must(mpirun(3) + evaluate).out)["overall"],
            nlohmann::json::parse(must(evaluate).out)["overall"]);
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
