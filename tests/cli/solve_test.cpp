#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/shell.hpp"
#include "core/support/random.hpp"

namespace smm {
namespace {

using nlohmann::json;

class SolveCommand : public ShellTest {
 protected:
  json solve(const std::string& arguments, int status = 0) const {
    const Outcome outcome = run("smm solve --json " + arguments);
    EXPECT_EQ(outcome.status, status) << outcome.err;
    return json::parse(outcome.out);
  }

  // Starts a solve of thousands of steps from a feasible origin, and returns once it would catch
  // Ctrl-C.
  pid_t start_long_solve(const std::string& redirection) const {
    constexpr int kSize = 2000;
    Random random(1);
    std::string text = "Maximize\n";
    for (int j = 0; j < kSize; ++j) text += fmt::format(" + {} x{}\n", random.integer(1, 99), j);
    text += "Subject To\n";
    for (int i = 0; i < kSize; ++i) {
      for (int k = 0; k < 10; ++k) {
        text += fmt::format(" + {} x{}", random.integer(1, 99), (i + k * k * 17) % kSize);
      }
      text += " <= 1000\n";
    }
    write("long.lp", text + "End\n");
    const pid_t process = start("exec smm solve long.lp --json --trace steps.jsonl " + redirection);
    for (int tries = 0; tries < 60'000 && !catches_interrupt(process); ++tries) usleep(1000);
    return process;
  }

  static bool catches_interrupt(pid_t process) {
    std::ifstream status(fmt::format("/proc/{}/status", process));
    std::string word;
    if (!(status >> word >> word) || word != "smm") return false;
    while (status >> word && word != "SigCgt:") continue;
    return status >> word && (std::stoull(word, nullptr, 16) >> (SIGINT - 1) & 1U) != 0;
  }
};

void expect_values(const json& object, const std::map<std::string, double>& expected) {
  EXPECT_EQ(object.size(), expected.size());
  for (const auto& [name, value] : expected) EXPECT_NEAR(object.at(name), value, 1e-9) << name;
}

TEST_F(SolveCommand, RunsAndNamesTheMethodThatIsAskedFor) {
  EXPECT_EQ(solve("plan.lp --method surface").at("method"), "surface");
  EXPECT_EQ(solve("plan.lp --no-fallback").at("method"), "surface");
  EXPECT_EQ(solve("plan.lp --method simplex").at("method"), "simplex, dense");
  expect_refusal("smm solve plan.lp --method barrier", "automatic, simplex, interior or surface");
}

TEST_F(SolveCommand, ReportsTheViolationOfItsPoint) {
  for (const std::string flag : {"", " --tolerance 0", " --tolerance 0.01"}) {
    EXPECT_NEAR(solve("plan.lp" + flag).at("violation"), 0.0, 1e-14);
    EXPECT_FALSE(holds(run("smm solve plan.lp" + flag).out, "violation"));
  }
  write("none.lp", "min x\nst\n x + y >= 2\n x + y <= 1\nend\n");
  EXPECT_TRUE(solve("none.lp").at("violation").is_null());
  write("rounded.lp", "min x\nst\n x + y >= 1.00000005\n x + y <= 1\nend\n");
  EXPECT_NEAR(solve("rounded.lp").at("violation"), 5e-8, 2.6e-8);
  EXPECT_TRUE(holds(run("smm solve rounded.lp").out, "violation"));
  EXPECT_EQ(solve("rounded.lp --tolerance 0").at("status"), "infeasible");
}

TEST_F(SolveCommand, PrintsNoRoundOffForTheReducedCostOfABasicColumn) {
  const Outcome outcome = run("smm solve " SMM_SOURCE_DIR "/examples/workshop.mps");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out.find("e-1"), std::string::npos) << outcome.out;
}

TEST_F(SolveCommand, GivesAnOptimumWithItsProof) {
  const json result = solve("- <plan.lp");
  EXPECT_EQ(result.at("status"), "optimal");
  EXPECT_EQ(result.at("feasible"), true);
  EXPECT_TRUE(result.at("objective").is_number_float());
  EXPECT_NEAR(result.at("objective"), 11, 1e-9);
  expect_values(result.at("x"), {{"tables", 3}, {"chairs", 1}});
  expect_values(result.at("duals"), {{"wood", 2}, {"labour", 0}});
  expect_values(result.at("reduced_costs"), {{"tables", 1}, {"chairs", 0}});
  expect_values(result.at("activities"), {{"wood", 4}, {"labour", 6}});
  EXPECT_EQ(solve("plan.lp --walk primal").at("steps").at("feasibility"), 0);
  EXPECT_GT(result.at("seconds"), 0.0);
}

// See core/support/own_fmt.cpp.
#ifndef __SANITIZE_ADDRESS__
TEST_F(SolveCommand, StartsWithoutLoadingFmt) {
  const std::string libraries = run("ldd '" SMM_PROGRAM "'").out;
  EXPECT_TRUE(holds(libraries, "libc.so"));
  EXPECT_FALSE(holds(libraries, "libfmt"));
}
#endif

TEST_F(SolveCommand, LogsToStandardErrorAlone) {
  const auto outcome = run("smm solve plan.lp --json --log");
  EXPECT_EQ(json::parse(outcome.out).at("status"), "optimal");
  EXPECT_TRUE(holds(outcome.err, "simplex, dense, from the plain start"));
  EXPECT_TRUE(holds(outcome.err, "optimal, objective 11"));
}

TEST_F(SolveCommand, PrintsTablesForPeople) {
  const Outcome outcome = run("smm solve plan.lp | tr -s ' '");
  EXPECT_TRUE(holds(outcome.out, "status optimal\nobjective 11\n"));
  EXPECT_TRUE(holds(outcome.out, "column value reduced cost\ntables 3 1\nchairs 1 0\n"));
  EXPECT_TRUE(holds(outcome.out, "wood 2\n(1 row with only zeros not shown)\n"));
  EXPECT_EQ(outcome.err, "");
}

TEST_F(SolveCommand, ProvesInfeasibilityAndUnboundedness) {
  write("none.lp", "Minimize\n x\nSubject To\n low: x + y >= 2\n high: x + y <= 1\nEnd\n");
  const json none = solve("none.lp");
  EXPECT_EQ(none.at("status"), "infeasible");
  EXPECT_EQ(none.at("feasible"), false);
  EXPECT_TRUE(none.at("objective").is_null());
  EXPECT_FALSE(none.contains("x"));
  EXPECT_GT(none.at("farkas").at("low"), 0.0);
  EXPECT_LT(none.at("farkas").at("high"), 0.0);

  write("open.lp", "Maximize\n x\nSubject To\n x - y = 1\nEnd\n");
  const json open = solve("open.lp");
  EXPECT_EQ(open.at("status"), "unbounded");
  EXPECT_NEAR(open.at("x").at("x"), open.at("x").at("y").get<double>() + 1, 1e-9);
  EXPECT_GT(open.at("ray").at("x"), 0.0);
  EXPECT_NEAR(open.at("ray").at("x"), open.at("ray").at("y"), 1e-9);
}

TEST_F(SolveCommand, KeepsNamesAsTextAndNumbersExact) {
  write("odd.mps",
        "NAME\nROWS\n N cost\nCOLUMNS\n 007 cost 1\n a\"b\\\xc3\xa9 cost 1\nRHS\nBOUNDS\n"
        " FX b 007 0.30000000000000004\nENDATA\n");
  EXPECT_EQ(solve("odd.mps").at("x"), json({{"007", 0.1 + 0.2}, {"a\"b\\\xc3\xa9", 0.0}}));
}

TEST_F(SolveCommand, WritesJsonInTheDocumentedOrder) {
  write("zero.lp", "Minimize\n b - 0 a\nSubject To\n r: a + b >= -1\nBounds\n a = 0\nEnd\n");
  std::string text = run("smm solve zero.lp --json").out;
  std::erase_if(text, [](char letter) { return letter == ' ' || letter == '\n'; });
  EXPECT_TRUE(holds(text, R"({"status":"optimal","feasible":true,"objective":0.0,)"
                          R"("x":{"b":0.0,"a":0.0},"duals":{"r":0.0},)"
                          R"("reduced_costs":{"b":1.0,"a":0.0},)"
                          R"("steps":{"total":0,"feasibility":0,"fallback":0},)"));
}

TEST_F(SolveCommand, SaysWhetherALimitLeftAFeasiblePoint) {
  write("easy.lp", "Maximize\n x + y\nSubject To\n x + 2 y <= 2\n 2 x + y <= 2\nEnd\n");
  const json easy = solve("easy.lp --step-limit 0", 1);
  EXPECT_EQ(easy.at("status"), "step_limit");
  EXPECT_EQ(easy.at("feasible"), true);
  EXPECT_FALSE(easy.contains("duals"));
  EXPECT_TRUE(holds(run("smm solve easy.lp --step-limit 0").out, "not proven optimal"));

  write("hard.lp", "Minimize\n x + y\nSubject To\n x - 2 y >= 2\n 3 y - x >= 2\nEnd\n");
  EXPECT_EQ(solve("hard.lp --step-limit 0", 1).at("feasible"), false);
  EXPECT_EQ(solve("hard.lp --time-limit 0", 1).at("status"), "time_limit");
}

TEST_F(SolveCommand, StartsFromAResultOrAVector) {
  ASSERT_EQ(run("smm solve plan.lp --json >first.json").status, 0);
  EXPECT_EQ(solve("plan.lp --start first.json").at("steps").at("total"), 0);
  write("point.mtx", "% a comment\n2 1\n1\n0.5\n");
  expect_values(solve("plan.lp --start point.mtx --step-limit 0", 1).at("x"),
                {{"tables", 1}, {"chairs", 0.5}});
}

TEST_F(SolveCommand, WorksOutTheSlacksThatAVectorLeavesOut) {
  write("slack.lp", "Maximize\n x\nSubject To\n a: x + 2 s = 4\n b: 3 x + t = 6\nEnd\n");
  write("point.mtx", "1 1\n1\n");
  expect_values(solve("slack.lp --start point.mtx --walk primal --step-limit 0", 1).at("x"),
                {{"x", 1}, {"s", 1.5}, {"t", 3}});
}

TEST_F(SolveCommand, RefusesAStartThatDoesNotFit) {
  for (const auto& [text, cause] : std::map<std::string, std::string>{
           {R"({"x": {"tables": 1}})", "no value for the column \"chairs\""},
           {R"({"x": {"tables": 1, "chairs": 1, "beds": 1}})", "no column \"beds\""},
           {R"({"x": {"tables": 1, "chairs": null}})", "\"chairs\" is not a number"},
           {R"({"status": "infeasible"})", "no \"x\""},
           {R"({"x": {"tables": 1,)", "line 1"},
           {"3 1\n1\n2\n3\n", "has 3 values"},
           {"2 1\n1\n1e308\n", "value 2 is infinite"},
           {"", "point"}}) {
    write("point", text);
    expect_refusal("smm solve plan.lp --start point", cause);
  }
}

TEST_F(SolveCommand, TracesEveryStep) {
  const json result = solve("plan.lp --trace steps.jsonl");
  std::istringstream lines(read("steps.jsonl"));
  int step = 0;
  json state;
  for (std::string line; std::getline(lines, line); ++step) {
    state = json::parse(line);
    EXPECT_EQ(state.at("step"), step);
  }
  EXPECT_EQ(result.at("steps"), state.at("steps"));
  expect_values(state.at("x"), {{"tables", 3}, {"chairs", 1}});
  expect_refusal("smm solve plan.lp --trace nowhere/steps.jsonl", "nowhere/steps.jsonl");
}

TEST_F(SolveCommand, AKilledRunLeavesTheOldTrace) {
  write("steps.jsonl", "old");
  const pid_t process = start_long_solve("");
  kill(process, SIGKILL);
  EXPECT_EQ(wait_for(process).status, 128 + SIGKILL);
  EXPECT_EQ(read("steps.jsonl"), "old");
}

TEST_F(SolveCommand, ShowsProgressOnATerminalAndGivesItsPointAtCtrlC) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  ASSERT_TRUE(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
  const pid_t process = start_long_solve(std::string("2>") + ptsname(terminal));
  kill(process, SIGSTOP);  // So that the solve is long on any machine.
  usleep(600'000);
  kill(process, SIGINT);
  kill(process, SIGCONT);
  const Outcome outcome = wait_for(process);
  char shown[256] = {};
  EXPECT_GT(::read(terminal, shown, sizeof shown - 1), 0);
  close(terminal);

  EXPECT_TRUE(holds(shown, " steps"));
  EXPECT_EQ(outcome.status, 1);
  const json result = json::parse(outcome.out);
  EXPECT_EQ(result.at("status"), "interrupted");
  EXPECT_EQ(result.at("x").size(), 2000U);
}

TEST_F(SolveCommand, GivesItsPointAtSigtermAndSighupToo) {
  for (const int signal : {SIGTERM, SIGHUP}) {
    const auto before = std::signal(SIGHUP, SIG_DFL);  // The tests may run under nohup.
    const pid_t process = start_long_solve("");
    std::signal(SIGHUP, before);
    kill(process, signal);
    const Outcome outcome = wait_for(process);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_EQ(json::parse(outcome.out).at("x").size(), 2000U);
    EXPECT_EQ(run("ls steps*; rm steps*").out, "steps.jsonl\n");
  }
}

TEST_F(SolveCommand, AFileThatCannotBeWrittenCostsNeitherTheAnswerNorTheOtherFile) {
  const Outcome outcome = run("ulimit -f 2; smm solve plan.lp --json --plot p.svg --trace t");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_TRUE(holds(outcome.err, "p.svg: cannot write: File too large"));
  EXPECT_EQ(json::parse(outcome.out).at("objective"), 11.0);
  EXPECT_EQ(run("ls").out, "plan.lp\nt\n");

  // This trace fails in the middle of the walk.
  const Outcome traced =
      run("ulimit -f 2; smm solve '" SMM_SOURCE_DIR "/examples/dispatch.lp' --trace u | sed -n 1p");
  EXPECT_TRUE(holds(traced.out, "optimal"));
  EXPECT_TRUE(holds(traced.err, "u: cannot write"));
}

using InfoCommand = ShellTest;

TEST_F(InfoCommand, DescribesAProblem) {
  const json facts = json::parse(run("smm info plan.lp --json").out);
  EXPECT_EQ(facts.at("sense"), "maximize");
  EXPECT_EQ(facts.at("rows"), 2);
  EXPECT_EQ(facts.at("boxed_columns"), 1);
  EXPECT_EQ(facts.at("nonzeros"), 4);
  EXPECT_EQ(facts.at("largest_coefficient"), 3.0);
  EXPECT_TRUE(holds(run("cat plan.lp | smm info /dev/stdin | tr -s ' '").out, "\ncolumns 2\n"));
  expect_refusal("smm info plan.lp --sample 0", "need a dataset");
}

TEST_F(InfoCommand, KnowsAModelByItsContent) {
  ASSERT_EQ(run("cp '" SMM_SOURCE_DIR "/model/shipped.safetensors' weights").status, 0);
  const json facts = json::parse(run("smm info weights --json").out);
  EXPECT_EQ(facts.at("field"), "face");
  int weights = facts.at("apex_weights");
  const std::vector<int> widths = facts.at("layers");
  for (std::size_t k = 1; k < widths.size(); ++k) weights += (widths[k - 1] + 1) * widths[k];
  EXPECT_EQ(facts.at("weights"), weights);
  expect_refusal("head -c 100 weights >cut && smm info cut", "cut");
}

}  // namespace
}  // namespace smm
