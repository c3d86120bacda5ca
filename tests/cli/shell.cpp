#include "cli/shell.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>

#include "core/io/atomic_file.hpp"
#include "core/io/text_file.hpp"

namespace smm {

void ShellTest::SetUp() {
  folder_ = testing::TempDir() + "smm-cli-XXXXXX";
  ASSERT_NE(mkdtemp(folder_.data()), nullptr);
  write("plan.lp", kPlan);
}

void ShellTest::TearDown() { EXPECT_EQ(std::system(("rm -r '" + folder_ + "'").c_str()), 0); }

pid_t ShellTest::start(const std::string& command) const {
  const std::string script = "PATH=\"$(dirname '" SMM_PROGRAM "'):$PATH\"; cd '" + folder_ +
                             "' || exit; exec </dev/null >.out 2>.err; " + command;
  const pid_t process = fork();
  if (process == 0) {
    execl("/bin/sh", "sh", "-c", script.c_str(), nullptr);
    _exit(127);
  }
  if (process < 0) throw std::runtime_error("cannot fork");
  return process;
}

Outcome ShellTest::wait_for(pid_t process) const {
  int status = 0;
  EXPECT_EQ(waitpid(process, &status, 0), process);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read(".out"),
          read(".err")};
}

void ShellTest::write(const std::string& name, const std::string& text) const {
  write_file(folder_ + "/" + name, text);
}

std::string ShellTest::read(const std::string& name) const {
  return read_bytes(folder_ + "/" + name);
}

void ShellTest::expect_refusal(const std::string& command, const std::string& cause) const {
  SCOPED_TRACE(command);
  const Outcome outcome = run(command);
  EXPECT_EQ(outcome.status, 2);
  EXPECT_EQ(outcome.out, "");
  EXPECT_TRUE(holds(outcome.err, cause));
}

testing::AssertionResult holds(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "\"" << part << "\" is not in:\n" << text;
}

}  // namespace smm
