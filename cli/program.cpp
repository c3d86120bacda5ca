#include "cli/program.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <exception>
#include <new>

#include "cli/command_line.hpp"
#include "cli/outputs.hpp"
#include "cli/text.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

bool are_warnings_muted = false;

[[noreturn]] void fail_to_print() {
  throw Error(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
}

// One write, so that the lines of several ranks do not mix.
void tell(std::string_view kind, std::string_view text) {
  std::fputs(fmt::format("smm: {}: {}\n", kind, printable(text)).c_str(), stderr);
}

}  // namespace

int run_program(int argc, char** argv, const std::function<ExitStatus(const Arguments&)>& run) {
  std::signal(SIGXFSZ, SIG_IGN);  // A write past `ulimit -f` then fails, as on a full disk.
  try {
    ExitStatus status = ExitStatus::done;
    if (const std::optional<Arguments> arguments = parse_command_line(argc, argv)) {
      const Outputs checked(*arguments);
      status = run(*arguments);
    }
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) fail_to_print();
    return static_cast<int>(status);
  } catch (const std::bad_alloc&) {
    std::fputs("smm: error: out of memory\n", stderr);
  } catch (const std::exception& error) {
    tell("error", error.what());
  }
  return static_cast<int>(ExitStatus::bad_call);
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail_to_print();
}

void warn(std::string_view text) {
  if (!are_warnings_muted) tell("warning", text);
}

void mute_warnings() { are_warnings_muted = true; }

}  // namespace smm::cli
