#include "cli/pipeline/pipeline.hpp"

#include <sched.h>

#include <nlohmann/json.hpp>

#include <cmath>
#include "datasets/reader.hpp"
#include "datasets/writer.hpp"
#include "generator/random_problems.hpp"
#include "model/weights_file.hpp"

namespace smm {
namespace {

TEST_F(PipelineTest, GeneratesTrainsAndSolves) {
  must("smm generate r.toml --out d.h5");
  EXPECT_TRUE(holds(must("smm train r.toml --data d.h5 --out m.safetensors").err, "epoch 3/3"));
  EXPECT_TRUE(holds(must("smm solve plan.lp --model m.safetensors --no-fallback").out, "optimal"));
  EXPECT_EQ(must("ls").out, "d.h5\nm.safetensors\nplan.lp\nr.toml\n");

  must("smm train r.toml --data d.h5 --out u.safetensors --epochs 0 --seed 9");
  EXPECT_EQ(read_network(path("u.safetensors")).layers[0].weights,
            untrained_network({}, std::vector{16}, 9).layers[0].weights);
}

TEST_F(PipelineTest, LearnsAFileWithNoiseOrAFolder) {
  must("mkdir mine");
  Random random(1);
  write_problem(planning_problem(300, random), path("mine/big.mps"));
  write("f.toml",
        "[[problems]]\nfamily = 'files'\npath = 'mine'\ncost_noise = 0.2\n[learning]\n"
        "examples = 500\nhidden = [16]\nepochs = 30\n");
  must("smm generate f.toml --samples 60 --threads 1 --out a.h5");
  must("smm generate f.toml --samples 60 --threads 2 --out b.h5");
  EXPECT_TRUE(read("a.h5") == read("b.h5"));
  const auto facts = nlohmann::json::parse(must("smm info a.h5 --json").out);
  EXPECT_EQ(facts["scenarios"], 60);
  EXPECT_EQ(facts["samples"], 500);

  const std::string train = "smm train f.toml --data a.h5 --out ";
  EXPECT_TRUE(holds(must(train + "whole").out, "its untrained parts"));
  signal_when(train + "m", "test -f m.checkpoint", SIGINT);
  EXPECT_TRUE(holds(must(train + "m && cmp m whole && test ! -e m.checkpoint").err, "resuming"));
  must(train + "raw --epochs 0");
  const auto solve = [&](const std::string& flags) {
    return nlohmann::json::parse(must("smm solve mine/big.mps --json " + flags).out);
  };
  const auto cold = solve("--guide edge");
  for (const char* flags : {"--model m", "--model raw"}) {
    const auto learned = solve(flags);
    EXPECT_EQ(learned["start"], "network");
    EXPECT_NEAR(learned["objective"].get<double>() / cold["objective"].get<double>(), 1.0, 1e-9);
    EXPECT_LT(2 * learned["steps"]["total"].get<int>(), cold["steps"]["total"]) << flags;
  }
  expect_refusal("smm solve plan.lp --model m", "the model has learned problems of");
  expect_refusal("smm train r.toml --data a.h5 --out m", "it holds scenarios");
  must("cp plan.lp mine");
  expect_refusal("smm generate f.toml --out a.h5", "a family must share both");
}

TEST_F(PipelineTest, MakesEvaluatesAndDrawsAStartNetwork) {
  write("a.toml",
        "[[problems]]\nfamily = 'dense'\nvariables = 4\n[dataset]\nsamples = 300\n"
        "[apex]\nproblems = 20\nwalls = 40\nepochs = 1\nevaluation_orders = 50\n"
        "evaluation_count = 2\n");
  must("smm generate a.toml --out d.h5");
  EXPECT_TRUE(
      holds(must("smm train a.toml --data d.h5 --out m.safetensors").err, "looks, epoch 1"));
  const std::string solve = "smm solve plan.lp --model m.safetensors --start network --json";
  const auto result = nlohmann::json::parse(must(solve + " --plot p.svg").out);
  EXPECT_EQ(result["start"], "network");
  EXPECT_EQ(result["looks"], 16);
  EXPECT_TRUE(holds(read("p.svg"), "the looks"));
  const auto report =
      nlohmann::json::parse(must("smm evaluate a.toml --model m.safetensors --json").out);
  const auto& guides = report["starts"][1]["guides"];
  EXPECT_EQ(guides[1]["name"], "untrained looks");
  EXPECT_LT(guides[0]["steps"]["value"], guides[2]["steps"]["value"]);

  must("smm generate r.toml --samples 300 --out e.h5");
  EXPECT_TRUE(holds(run("smm train a.toml --data e.h5 --out n.safetensors").err, "[apex] table"));
}

TEST_F(PipelineTest, LateRoundsNeedTheirOwnProblemsAndChangeNoSmallSolve) {
  const std::string recipe =
      "[[problems]]\nfamily = 'dense'\nvariables = 4\n[dataset]\nsamples = 300\n"
      "[apex]\nproblems = 20\nwalls = 40\nrounds = 2\nepochs = 1\n";
  write("early.toml", recipe);
  write("late.toml", recipe + "[apex.late]\nproblems = 10\nwalls = 60\nrounds = 1\nepochs = 2\n");
  must("smm generate early.toml --out e.h5");
  expect_refusal("smm train late.toml --data e.h5 --out l",
                 "e.h5: it has no problems for [apex.late]");

  must("smm generate late.toml --out l.h5");
  must("smm train early.toml --data e.h5 --out e");
  EXPECT_TRUE(holds(must("smm train late.toml --data l.h5 --out l").err, "late looks, epoch 2/2"));
  const auto weights = [&](const std::string& model) {
    return nlohmann::json::parse(must("smm info --json " + model).out).at("apex_weights");
  };
  EXPECT_GT(weights("l"), weights("e"));
  must("smm solve plan.lp --start network --model e --plot e.svg");
  must("smm solve plan.lp --start network --model l --plot l.svg");
  EXPECT_EQ(read("e.svg"), read("l.svg"));
}

TEST_F(PipelineTest, TheSeedAloneDecidesTheData) {
  must("smm generate quick --samples 3000 --seed 4 --threads 1 --out a.h5");
  must("smm generate quick --samples 3000 --seed 4 --threads 3 --out b.h5");
  must("smm generate quick --samples 3000 --seed 5 --out c.h5");
  EXPECT_TRUE(read("a.h5") == read("b.h5"));
  const auto point = [&](const std::string& file) {
    return nlohmann::json::parse(must("smm info --json --sample 2999 " + file).out)["point"];
  };
  EXPECT_NE(point("a.h5"), point("c.h5"));
  const auto info = nlohmann::json::parse(must("smm info --json a.h5").out);
  EXPECT_EQ(info["samples"], 3000);
  EXPECT_EQ(info["seed"], 4);
}

TEST_F(PipelineTest, ASampleLeadsBackToItsProblemAndLiesOnItsSurface) {
  must("smm generate r.toml --samples 500 --seed 3 --out d.h5");
  for (const char* number : {"7", "250", "499"}) {
    const Outcome outcome = must(std::string("smm info d.h5 --json --sample ") + number);
    EXPECT_EQ(outcome.err, "");
    const auto sample = nlohmann::json::parse(outcome.out);
    const auto& lp = sample["lp"];
    int active = 0;
    const auto check = [&](double value, const nlohmann::json& lower, const nlohmann::json& upper) {
      const double slack = std::min(lower.is_null() ? 1.0 : value - lower.get<double>(),
                                    upper.is_null() ? 1.0 : upper.get<double>() - value);
      EXPECT_GT(slack, -1e-5);
      active += slack < 1e-5 ? 1 : 0;
    };
    const std::vector<double> x = sample["point"];
    for (std::size_t j = 0; j < x.size(); ++j) check(x[j], lp["lower"][j], lp["upper"][j]);
    for (std::size_t i = 0; i < lp["rows"].size(); ++i) {
      const std::vector<int> columns = lp["rows"][i]["columns"];
      const std::vector<double> values = lp["rows"][i]["values"];
      double value = 0.0;
      for (std::size_t k = 0; k < columns.size(); ++k) value += values[k] * x[columns[k]];
      check(value, lp["row_lower"][i], lp["row_upper"][i]);
    }
    EXPECT_EQ(active, sample["active_rows"]);
  }
  expect_refusal("smm info d.h5 --sample 500", "no sample 500");
}

TEST_F(PipelineTest, AKilledGenerateHarmsNothing) {
  must("smm generate r.toml --samples 100 --out d.h5");
  kill_when("smm generate r.toml --samples 3000000 --out d.h5",
            "find . -name 'd.h5.*' -size +1000k | grep -q .");
  EXPECT_EQ(DatasetReader(path("d.h5")).size(), 100U);
  expect_refusal("smm info d.h5.partial-*", "cannot read the dataset");
}

TEST_F(PipelineTest, AKilledTrainHarmsNothingAndResumes) {
  must("smm generate r.toml --out d.h5");
  write("m", "old");
  kill_when("smm train r.toml --data d.h5 --out m --epochs 100000", "test -f m.checkpoint");
  EXPECT_EQ(read("m"), "old");
  EXPECT_TRUE(holds(must("smm train r.toml --data d.h5 --out m --resume").err, "resuming after"));
  EXPECT_TRUE(read_network(path("m")).notes.contains("training.history"));
  must("test ! -e m.checkpoint");
}

TEST_F(PipelineTest, AModelOfNansSolvesWithAWarningAndIsNotTuned) {
  Network network = shipped_network();
  for (const float bad : {NAN, INFINITY}) {
    network.layers.back().biases.back() = bad;
    write_network(path("m"), network);
    EXPECT_TRUE(holds(must("smm solve plan.lp --model m").out, "objective  11\n"));
    for (const char* command : {"solve plan.lp --model m", "info m", "evaluate plan.lp --model m"})
      EXPECT_TRUE(holds(must(std::string("smm ") + command).err, "m: some weights are NaN"));
    expect_refusal("smm tune r.toml --model m --out n", "m: some weights are NaN");
  }
}

TEST_F(PipelineTest, InfoWritesUtf8WhateverTheDatasetHolds) {
  DatasetWriter(path("d.h5"), {.field = {}, .width = 3, .config = "# caf\xe9", .config_path = ""})
      .commit();
  EXPECT_EQ(nlohmann::json::parse(must("smm info d.h5 --json").out)["config"], "# caf\uFFFD");
}

TEST_F(PipelineTest, RunningOutOfMemoryInLibTorchIsOneLine) {
  // One layer's values for a batch would take 5 GB.
  write("r.toml", read("r.toml") + "batch_size = 90000\n[network]\nhidden = [4096]\n");
  must("smm generate r.toml --samples 90000 --out d.h5");
  const Outcome outcome = run("ulimit -v 4000000; smm train r.toml --data d.h5 --out m");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_TRUE(outcome.err.ends_with("lower training.batch_size or network.hidden\n"))
      << outcome.err;
}

TEST_F(PipelineTest, StartsNoMoreThreadsThanItHasCores) {
  write("r.toml", read("r.toml") + "[network]\nhidden = [512, 512]\n");
  const std::string on_one_core =
      "env -u OMP_NUM_THREADS OMP_DISPLAY_AFFINITY=true OMP_AFFINITY_FORMAT='thread %n' "
      "taskset -c " +
      std::to_string(sched_getcpu()) + " smm ";
  const std::string generate = "generate r.toml --samples 200 --out d.h5";
  EXPECT_TRUE(holds(must(on_one_core + generate + " --threads 2").err, "thread 1"));
  for (const std::string command : {generate.c_str(), "train r.toml --data d.h5 --epochs 1 --out m",
                                    "evaluate plan.lp plan.lp"})
    EXPECT_FALSE(holds(must(on_one_core + command).err, "thread 1")) << command;
}

TEST_F(PipelineTest, BadInputGetsItsCause) {
  must("smm generate r.toml --samples 500 --out d.h5; head -c 9999 d.h5 > cut.h5");
  write("five.toml", read("r.toml") + "[field]\narms = 5\n");
  write("typo.toml", read("r.toml") + "epoks = 1\n");
  expect_refusal("smm generate typo.toml --out e.h5", "typo.toml:8: unknown key");
  expect_refusal("smm generate r.toml --out no/e.h5", "no/e.h5: cannot write");
  expect_refusal("smm info cut.h5", "cut off");
  expect_refusal("smm train five.toml --data d.h5 --out m", "arms=5");
  expect_refusal("smm train r.toml --data d.h5 --out no/m", "no/m: cannot write");
}

}  // namespace
}  // namespace smm
