#pragma once

#include <csignal>
#include <string>

#include "cli/shell.hpp"

namespace smm {

/// A folder with a small recipe, r.toml.
class PipelineTest : public ShellTest {
 protected:
  void SetUp() override {
    ShellTest::SetUp();
    write("r.toml",
          "[[problems]]\nfamily = 'dense'\nvariables = [3, 8]\n"
          "[dataset]\nsamples = 20000\n[training]\nepochs = 3\n");
  }

  /// Expects the command to succeed.
  Outcome must(const std::string& command) const {
    Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, 0) << command << "\n" << outcome.err;
    return outcome;
  }

  /// Starts the command, and signals it as soon as the shell's `condition` holds. Expects it to end
  /// by that signal.
  Outcome signal_when(const std::string& command, const std::string& condition, int signal) const {
    Outcome outcome =
        run("env --default-signal=HUP " + command + " & while kill -0 $! && ! " + condition +
            "; do sleep 0.01; done; kill -" + std::to_string(signal) + " $!; wait $!");
    EXPECT_EQ(outcome.status, 128 + signal) << outcome.err;
    return outcome;
  }

  void kill_when(const std::string& command, const std::string& condition) const {
    signal_when(command, condition, SIGKILL);
  }

  std::string path(const std::string& name) const {
    const std::string folder = run("pwd").out;
    return folder.substr(0, folder.size() - 1) + "/" + name;
  }
};

}  // namespace smm
