#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/pipeline/pipeline.hpp"

namespace smm {
namespace {

using TuneTest = PipelineTest;
using EvaluateTest = PipelineTest;

TEST_F(TuneTest, LowersTheStepsOnUnseenProblemsWithAnyNumberOfThreads) {
  write("r.toml",
        "[[problems]]\nfamily = 'planning'\nvariables = 50\n[tuning]\npairs = 24\nproblems = 4\n"
        "validation_problems = 100\n[[evaluation]]\nfamily = 'planning'\nvariables = 60\ncount = "
        "300\n");
  must("smm generate r.toml --samples 500 --out d.h5");
  must("smm train r.toml --data d.h5 --epochs 0 --out raw.safetensors");
  const std::string tune = "smm tune r.toml --model raw.safetensors --generations 30 ";
  must(tune + "--threads 1 --out one.safetensors");
  must(tune + "--threads 2 --out two.safetensors");
  EXPECT_EQ(read("one.safetensors"), read("two.safetensors"));

  const auto guides = nlohmann::json::parse(
      must("smm evaluate r.toml --model one.safetensors --model raw.safetensors --json")
          .out)["sets"][0]["guides"];
  EXPECT_LT(guides[0]["steps_to_edge"]["high"], guides[1]["steps_to_edge"]["low"]);
  EXPECT_EQ(guides[1]["steps"], guides[2]["steps"]) << "--epochs 0 is the untrained network";
}

TEST_F(TuneTest, SpecialisesTheShippedModelToAFolder) {
  must("mkdir mine; cp '" SMM_SOURCE_DIR "/examples/dispatch.lp' mine");
  write("mine.toml",
        "[[problems]]\nfamily = 'files'\npath = 'mine'\ncost_noise = 0.1\nrhs_noise = 0.05\n"
        "[tuning]\ngenerations = 2\npairs = 2\nproblems = 1\nvalidation_problems = 4\n");
  must("smm generate mine.toml --samples 300 --out d.h5");
  must("smm tune mine.toml --out m.safetensors");
  EXPECT_TRUE(holds(must("smm solve mine/dispatch.lp --model m.safetensors").out, "optimal"));
  must("rm mine/dispatch.lp");
  expect_refusal("smm tune mine.toml --out m.safetensors", "mine");
}

TEST_F(EvaluateTest, ReportsTheStepsThatSolveTakes) {
  const std::string files[] = {"'" SMM_SOURCE_DIR "/examples/dispatch.lp' ",
                               "'" SMM_SOURCE_DIR "/examples/gem.lp' "};
  const auto set =
      nlohmann::json::parse(must("smm evaluate --json " + files[0] + files[1]).out)["sets"][0];
  EXPECT_EQ(set["problems"], 2);
  for (const auto& [column, guide] : {std::pair{0, "network"}, {2, "edge"}, {3, "exact"}}) {
    double product = 1.0;
    for (const std::string& file : files) {
      const Outcome solved = must("smm solve --json " + file + "--guide " + guide);
      product *= nlohmann::json::parse(solved.out)["steps"]["total"].get<double>();
    }
    EXPECT_NEAR(set["guides"][column]["steps"]["value"], std::sqrt(product), 1e-9) << guide;
  }
  for (const auto& band : set["guides"][3]["cosines"])
    EXPECT_NEAR(band["cosine"]["value"], 1.0, 1e-6);
}

TEST_F(EvaluateTest, TheShippedModelKeepsUpWithBothRulesAndBeatsTheUntrainedOneWithoutHelp) {
  const auto report = nlohmann::json::parse(must("smm evaluate default --json").out);
  for (const auto& set : report["sets"]) {
    const auto& shipped = set["guides"][0];
    EXPECT_EQ(shipped["solved_without_fallback"]["value"], 1.0) << set["name"];
    EXPECT_LT(shipped["steps_to_edge"]["value"], 1.06) << set["name"];
    EXPECT_LT(shipped["steps_to_exact"]["value"], 1.06) << set["name"];
  }
  EXPECT_LT(report["overall"][0]["steps_to_edge"]["value"], 1.0);
  EXPECT_LT(report["overall"][0]["steps_to_edge"]["high"],
            report["overall"][1]["steps_to_edge"]["low"]);
}

TEST_F(EvaluateTest, JsonIsUtf8WhateverTheNames) {
  must("cp '" SMM_SOURCE_DIR "/model/shipped.safetensors' 'caf\xe9,\n.safetensors'");
  const auto report = nlohmann::json::parse(must("smm evaluate plan.lp --json --model caf*").out);
  EXPECT_EQ(report["overall"][0]["name"], "caf\uFFFD,\n");
  EXPECT_TRUE(report["overall"][0]["steps_to_edge"]["low"].is_null()) << "one problem gives NaN";
}

TEST_F(EvaluateTest, BadInputGetsItsCause) {
  must("mkdir empty");
  expect_refusal("smm evaluate empty", "no problem file");
  expect_refusal("smm evaluate r.toml missing.mps", "missing.mps");
  expect_refusal("smm evaluate r.toml --model r.toml", "r.toml");
}

}  // namespace
}  // namespace smm
