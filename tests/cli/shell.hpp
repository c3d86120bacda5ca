#pragma once

#include <gtest/gtest.h>
#include <sys/types.h>

#include <string>

namespace smm {

struct Outcome {
  int status = 0;  ///< The exit status, or 128 plus the signal.
  std::string out;
  std::string err;
};

/// Runs shell commands in a folder of the test's own, with the built smm first on PATH.
class ShellTest : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  pid_t start(const std::string& command) const;
  Outcome wait_for(pid_t process) const;
  Outcome run(const std::string& command) const { return wait_for(start(command)); }

  void write(const std::string& name, const std::string& text) const;
  std::string read(const std::string& name) const;

  /// Expects exit status 2, no result, and a message that holds `cause`.
  void expect_refusal(const std::string& command, const std::string& cause) const;

 private:
  std::string folder_;
};

testing::AssertionResult holds(const std::string& text, const std::string& part);

/// Its optimum is 11 at (3, 1), with duals 2 and 0 and reduced costs 1 and 0.
inline constexpr const char* kPlan =
    "Maximize\n 3 tables + 2 chairs\nSubject To\n wood: tables + chairs <= 4\n"
    " labour: tables + 3 chairs <= 7\nBounds\n tables <= 3\nEnd\n";

}  // namespace smm
