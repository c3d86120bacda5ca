// Every problem with a known answer, through the program, with each guide.
#include <cmath>
#include <fstream>
#include <map>
#include <sstream>
#include <tuple>

#include "cli/shell.hpp"

namespace smm {
namespace {

// What the message must name, for each file that is refused.
const std::map<std::string, std::string> kCauses = {{"cut-short.mps", "incomplete"},
                                                    {"unknown-row.mps", "unknown-row.mps:11:"},
                                                    {"integer-markers.mps", "--relax"}};

using FolderAndGuide = std::tuple<std::string, std::string>;

class Collection : public ShellTest, public testing::WithParamInterface<FolderAndGuide> {
 protected:
  void expect_answer(const std::string& command, const std::string& status,
                     const std::string& objective) const {
    SCOPED_TRACE(command);
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    ASSERT_TRUE(holds(outcome.out.substr(0, 100), "\"status\": \"" + status + "\""));
    if (status != "optimal") return;
    const std::string key = "\"objective\": ";
    const double expected = std::stod(objective);
    EXPECT_NEAR(std::stod(outcome.out.substr(outcome.out.find(key) + key.size())), expected,
                1e-6 * (1 + std::abs(expected)));
  }
};

TEST_P(Collection, HasTheKnownAnswers) {
  const auto& [name, guide] = GetParam();
  const std::string folder = SMM_SOURCE_DIR "/../shared/data/" + name + "/";
  std::ifstream table(folder + "expected.tsv");
  if (!table) GTEST_SKIP() << folder << " is absent";

  // The limit only keeps a cycling walk from hanging the tests.
  const std::string solve = "smm solve --json --time-limit 120 --guide " + guide + " '" + folder;
  int count = 0;
  std::string line;
  for (std::getline(table, line); std::getline(table, line); ++count) {
    std::istringstream fields(line);
    std::string file;
    std::string status;
    std::string objective;
    fields >> file >> status >> objective;
    if (status == "error") {
      expect_refusal(solve + file + "'", kCauses.contains(file) ? kCauses.at(file) : file);
    } else {
      expect_answer(solve + file + "'", status, objective);
    }
  }
  EXPECT_GT(count, 0);
  if (name == "quirks") expect_answer(solve + "integer-markers.mps' --relax", "optimal", "-3.5");
}

INSTANTIATE_TEST_SUITE_P(Shared, Collection,
                         testing::Combine(testing::Values("quirks", "authors", "infeasible",
                                                          "netlib"),
                                          testing::Values("network", "exact", "edge")));

}  // namespace
}  // namespace smm
