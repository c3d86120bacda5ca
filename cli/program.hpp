// What the three programs smm, smm-lab and smm-train share.
#pragma once

#include <functional>
#include <string_view>

#include "cli/arguments.hpp"

namespace smm::cli {

enum class ExitStatus {
  done = 0,        ///< A proven verdict, or finished work.
  no_verdict = 1,  ///< A solve stopped without one.
  bad_call = 2,    ///< A bad call, bad input, or output that could not be written.
};

/// The body of main: parses the command line, answers --help and --version, calls `run`, and
/// flushes standard output. Any exception becomes a message and ExitStatus::bad_call.
int run_program(int argc, char** argv, const std::function<ExitStatus(const Arguments&)>& run);

/// Writes to standard output. Throws Error if that fails.
void print(std::string_view text);

/// Writes one line to standard error, marked as a warning.
void warn(std::string_view text);

/// For the ranks that would only repeat the leader.
void mute_warnings();

}  // namespace smm::cli
