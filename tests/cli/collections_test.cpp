// Every problem with a known answer, through the program, with each guide.
#include <cmath>
#include <filesystem>
#include <map>
#include <tuple>

#include "cli/shell.hpp"
#include "helpers/collections.hpp"

namespace smm {
namespace {

// What the message must name, for each file that is refused.
const std::map<std::string, std::string> kCauses = {{"cut-short.mps", "incomplete"},
                                                    {"unknown-row.mps", "unknown-row.mps:11:"},
                                                    {"integer-markers.mps", "--relax"}};

using FolderAndGuide = std::tuple<std::string, std::string>;

class Collection : public ShellTest, public testing::WithParamInterface<FolderAndGuide> {
 protected:
  void expect_answer(const std::string& command, const std::string& status, double expected) const {
    SCOPED_TRACE(command);
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    ASSERT_TRUE(holds(outcome.out.substr(0, 100), "\"status\": \"" + status + "\""));
    if (status != "optimal") return;
    const std::string key = "\"objective\": ";
    EXPECT_NEAR(std::stod(outcome.out.substr(outcome.out.find(key) + key.size())), expected,
                1e-6 * (1 + std::abs(expected)));
  }
};

TEST_P(Collection, HasTheKnownAnswers) {
  const auto& [name, guide] = GetParam();
  const std::string folder = test::collection_folder(name);
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";

  // The limit only keeps a cycling walk from hanging the tests.
  const std::string solve = "smm solve --json --time-limit 120 --guide " + guide + " '" + folder;
  const auto answers = test::known_answers(folder);
  for (const auto& [file, status, objective] : answers) {
    if (status == "error") {
      expect_refusal(solve + file + "'", kCauses.contains(file) ? kCauses.at(file) : file);
    } else {
      expect_answer(solve + file + "'", status, objective);
    }
  }
  EXPECT_FALSE(answers.empty());
  if (name == "quirks") expect_answer(solve + "integer-markers.mps' --relax", "optimal", -3.5);
}

INSTANTIATE_TEST_SUITE_P(All, Collection,
                         testing::Combine(testing::Values("quirks", "hard", "authors", "infeasible",
                                                          "netlib"),
                                          testing::Values("network", "exact", "edge")));

}  // namespace
}  // namespace smm
