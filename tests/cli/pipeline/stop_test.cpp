#include <csignal>

#include "cli/pipeline/pipeline.hpp"
#include "datasets/reader.hpp"

namespace smm {
namespace {

constexpr const char* kHasADraft = "find . -name 'd.h5.partial-*' -size +1000k | grep -q .";

using StopTest = PipelineTest;

TEST_F(StopTest, GenerateKeepsItsSamplesAtEachSignalAndEndsWithTheSameBytes) {
  must("smm generate r.toml --samples 100 --out d.h5");
  std::uint64_t kept = 0;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    const std::string grown = "find . -name 'd.h5.partial-*' -size +" +
                              std::to_string(kept + 1500) + "k | grep -q .";  // Under 1k a sample.
    const Outcome outcome =
        signal_when("smm generate r.toml --samples 2000000 --out d.h5", grown, signal);
    EXPECT_TRUE(holds(outcome.err, "stopped; to go on"));
    EXPECT_EQ(must("ls").out, "d.h5\nd.h5.checkpoint\nplan.lp\nr.toml\n");
    EXPECT_EQ(DatasetReader(path("d.h5")).size(), 100U);
    EXPECT_GT(DatasetReader(path("d.h5.checkpoint")).size(), kept);
    kept = DatasetReader(path("d.h5.checkpoint")).size();
  }
  const std::string generate = "smm generate r.toml --samples " + std::to_string(kept + 999);
  EXPECT_TRUE(holds(must(generate + " --out d.h5").err, "resuming with " + std::to_string(kept)));
  must(generate + " --out whole.h5 && cmp d.h5 whole.h5 && test ! -e d.h5.checkpoint");
}

TEST_F(StopTest, AKilledRunLeavesTheOldDatasetAndHindersNoOther) {
  must("smm generate r.toml --samples 10 --out d.h5");
  kill_when("smm generate r.toml --samples 2000000 --out d.h5", kHasADraft);
  EXPECT_EQ(DatasetReader(path("d.h5")).size(), 10U);
  must("smm generate r.toml --samples 20 --out d.h5");
  EXPECT_EQ(DatasetReader(path("d.h5")).size(), 20U);
}

TEST_F(StopTest, AHangupDoesNotEndARunUnderNohup) {
  must("nohup smm generate r.toml --samples 60000 --out d.h5 & while kill -0 $! && ! " +
       std::string(kHasADraft) + "; do sleep 0.01; done; kill -HUP $!; wait $!");
  EXPECT_EQ(DatasetReader(path("d.h5")).size(), 60'000U);
}

TEST_F(StopTest, TrainResumesToTheSameModel) {
  must("smm generate r.toml --samples 5000 --out d.h5");
  const std::string train = "smm train r.toml --data d.h5 --epochs 40 --out ";
  EXPECT_TRUE(holds(signal_when(train + "m", "test -f m.checkpoint", SIGTERM).err, "to go on"));
  EXPECT_EQ(must("ls m*").out, "m.checkpoint\n");
  must("cp m.checkpoint n.checkpoint; cp m.checkpoint copy");
  EXPECT_TRUE(holds(must(train + "m").err, "resuming after"));
  must(train + "whole && cmp m whole");

  expect_refusal(train + "n --seed 2 --resume", "n.checkpoint: the checkpoint comes from another");
  EXPECT_TRUE(holds(must("smm train r.toml --data d.h5 --epochs 1 --out n --seed 2").err,
                    "keeping it as n.checkpoint.1"));
  must("cmp copy n.checkpoint.1");
}

TEST_F(StopTest, TrainResumesTheLooks) {
  write("r.toml", read("r.toml") + "[apex]\nproblems = 9\nwalls = 40\nepochs = 12\n");
  must("smm generate r.toml --samples 300 --out d.h5");
  const std::string train = "smm train r.toml --data d.h5 --out ";
  signal_when(train + "m", "grep -q 'looks, epoch 1/' .err", SIGKILL);
  const std::string resumed = must(train + "m").err;
  EXPECT_TRUE(holds(resumed, "looks: resuming after"));
  EXPECT_FALSE(holds(resumed, "epoch 1/"));
  must(train + "whole && cmp m whole && test ! -e m.checkpoint");
}

TEST_F(StopTest, TuneResumesToTheSameModelAfterASignalOrAKill) {
  write("r.toml", read("r.toml") + "[tuning]\npairs = 16\nproblems = 8\ngenerations = 250\n");
  const std::string tune = "smm tune r.toml --threads 1 --out ";
  const std::string expected = must(tune + "m && mv m whole").out;
  for (const int signal : {SIGTERM, SIGKILL}) {
    signal_when(tune + "m", "test -f m.checkpoint", signal);
    const Outcome resumed = must(tune + "m && cmp m whole");
    EXPECT_TRUE(holds(resumed.err, "resuming after generation"));
    EXPECT_EQ(resumed.out, expected);
    EXPECT_EQ(must("ls m*; rm m").out, "m\n");
  }
  signal_when(tune + "m", "test -f m.checkpoint", SIGINT);
  must("cp m.checkpoint copy && " + tune + "m --generations 0 && cmp copy m.checkpoint");
  EXPECT_TRUE(holds(must(tune + "m --generations 1").err, "m.checkpoint: it comes from another"));
  must("cmp copy m.checkpoint.1");
}

TEST_F(StopTest, EvaluateSaysThatItStopped) {
  // Once the writer has got through, evaluate is waiting for the rest of its problem.
  must("mkfifo slow.lp");
  const Outcome outcome = run("smm evaluate slow.lp & exec 3>slow.lp; kill -TERM $!; wait $!");
  EXPECT_EQ(outcome.status, 128 + SIGTERM);
  EXPECT_EQ(outcome.out, "");
  EXPECT_TRUE(holds(outcome.err, "smm: stopped"));
}

TEST_F(StopTest, ALimitOnFileSizeIsAnErrorThatLeavesNothing) {
  expect_refusal("ulimit -f 200; smm generate r.toml --out d.h5", "d.h5: cannot write: File too");
  expect_refusal("ulimit -f 1; smm tune r.toml --generations 1 --out m", "File too large");
  EXPECT_EQ(must("ls").out, "plan.lp\nr.toml\n");
}

TEST_F(StopTest, AFailedPictureOfASampleDoesNotSwallowItsFacts) {
  must("smm generate r.toml --samples 10 --out d.h5");
  const Outcome outcome = run("ulimit -f 2; smm info d.h5 --plot p.svg");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_TRUE(holds(outcome.out, "dataset"));
}

}  // namespace
}  // namespace smm
