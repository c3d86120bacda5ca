// --start with a basis or a word, --write-basis and --walk.
#include <nlohmann/json.hpp>

#include "cli/shell.hpp"
#include "cli/sparse_plan.hpp"

namespace smm {
namespace {

using nlohmann::json;

class StartFlag : public ShellTest {
 protected:
  json solve(const std::string& arguments, const std::string& warning = "") const {
    const Outcome outcome = run("smm solve --json " + arguments);
    EXPECT_EQ(outcome.err.empty(), warning.empty()) << outcome.err;
    EXPECT_TRUE(holds(outcome.err, warning));
    return json::parse(outcome.out);
  }
};

TEST_F(StartFlag, TheResultGivesItsBasisAndItsStart) {
  const json result = solve("plan.lp --start plain --write-basis plan.bas");
  EXPECT_EQ(result.at("basis").dump(),
            R"({"columns":{"chairs":0,"tables":1},"rows":{"labour":0,"wood":1}})");
  EXPECT_EQ(result.at("start"), "plain");
  EXPECT_EQ(result.at("looks"), 0);
  EXPECT_EQ(read("plan.bas"),
            "NAME          plan\n UL tables    _dummy_\n XU chairs    wood\nENDATA\n");
  EXPECT_NEAR(solve("plan.lp --start network").at("objective"), 11, 1e-9);
}

TEST_F(StartFlag, AFileGoesBeforeAWordOfItsName) {
  write("plain", "2 1\n1\n0.5\n");
  EXPECT_EQ(solve("plan.lp --start plain").at("start"), "given");
}

TEST_F(StartFlag, ARestartAtADegenerateOptimumTakesNoStep) {
  write("large.lp", sparse_plan(400));
  const json first = solve("large.lp --guide edge --write-basis large.bas");
  ASSERT_GT(first.at("steps").at("total"), 50);
  write("first.json", first.dump());
  for (const std::string start : {"first.json", "large.bas --write-basis large.bas", "large.bas"}) {
    const json again = solve("large.lp --guide edge --start " + start);
    EXPECT_EQ(again.at("start"), "given");
    EXPECT_EQ(again.at("steps").at("total"), 0) << start;
    EXPECT_NEAR(again.at("objective"), first.at("objective"), 1e-6);
  }
}

TEST_F(StartFlag, TheWalkBeginsAtXWhereTheBasisLeadsElsewhere) {
  json first = solve("plan.lp");
  std::string more_wood = kPlan;
  write("more.lp", more_wood.replace(more_wood.find("<= 4"), 4, "<= 4.25"));
  const auto chairs_at_start = [&] {
    write("first.json", first.dump());
    solve("more.lp --start first.json --trace steps");
    return json::parse(run("head -1 steps").out).at("x").at("chairs").get<double>();
  };
  EXPECT_NEAR(chairs_at_start(), 1.0, 1e-9);
  first.erase("x");
  EXPECT_NEAR(chairs_at_start(), 1.25, 1e-9);
}

TEST_F(StartFlag, AStaleBasisIsRepairedWithAWarning) {
  write("old.bas", "NAME\n XU beds wood\n UL tables\nENDATA\n");
  EXPECT_NEAR(solve("plan.lp --start old.bas", "old.bas:2: the problem has no column \"beds\"")
                  .at("objective"),
              11, 1e-9);
  write("old.json", R"({"basis": {"columns": {"tables": 0, "beds": 1}, "rows": {}}})");
  EXPECT_NEAR(
      solve("plan.lp --start old.json", "lacks 1 of the problem's columns and names 1 others")
          .at("objective"),
      11, 1e-9);
}

TEST_F(StartFlag, ADamagedBasisIsRefused) {
  for (const auto& [text, cause] : std::map<std::string, std::string>{
           {"NAME\n XU tables wood\n", "start:2: no ENDATA"},
           {R"({"basis": 3})", "start: \"basis\" has no \"columns\""},
           {R"({"basis": {"columns": {}, "rows": [0, 1]}})", "has no \"rows\""},
           {R"({"basis": {"columns": {"tables": 257}, "rows": {}}})", "\"tables\" must be -1, 0"},
           {R"({"basis": {"columns": {}, "rows": {"wood": 0.5}}})",
            "row \"wood\" must be -1, 0"}}) {
    write("start", text);
    expect_refusal("smm solve plan.lp --start start", cause);
  }
}

TEST_F(StartFlag, TheBasisFileSparesOtherFiles) {
  ASSERT_EQ(run("smm solve plan.lp --json >first.json").status, 0);
  expect_refusal("smm solve plan.lp --write-basis plan.lp", "would overwrite");
  expect_refusal("smm solve plan.lp --start first.json --write-basis first.json",
                 "would overwrite");
  expect_refusal("smm solve plan.lp --write-basis nowhere/plan.bas", "nowhere/plan.bas");
}

TEST_F(StartFlag, APictureIsOfThePrimalWalkUnlessAnotherIsAskedFor) {
  const auto steps_outside = [&](const std::string& flags) {
    return solve("plan.lp --guide edge --plot p.svg " + flags).at("steps").at("feasibility");
  };
  EXPECT_EQ(steps_outside(""), 0);
  EXPECT_GT(steps_outside("--walk dual"), 0);
  expect_refusal("smm solve plan.lp --walk sideways", "--walk needs automatic, primal or dual");
}

}  // namespace
}  // namespace smm
