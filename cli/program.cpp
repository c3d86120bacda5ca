#include "cli/program.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <exception>
#include <initializer_list>
#include <new>

#include "cli/command_line.hpp"
#include "cli/text.hpp"
#include "core/support/atomic_file.hpp"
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

bool is_same_file(const std::string& a, const std::string& b) {
  if (a.empty() || b.empty()) return false;
  struct stat first {};
  struct stat second {};
  if (stat(a.c_str(), &first) != 0 || stat(b.c_str(), &second) != 0) return a == b && a != "-";
  return S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

void keep_apart(const std::string& output, std::initializer_list<std::string> others) {
  for (const std::string& other : others) {
    if (is_same_file(output, other)) {
      throw Error(
          fmt::format("{}: this output would overwrite {}; choose another name", output, other));
    }
  }
}

void protect_inputs(const Arguments& arguments) {
  if (const auto* solve = std::get_if<SolveArguments>(&arguments)) {
    keep_apart(solve->trace, {solve->file, solve->model, solve->start});
    keep_apart(solve->plot, {solve->file, solve->model, solve->start, solve->trace});
    keep_apart(solve->write_basis, {solve->file, solve->model, solve->trace, solve->plot});
    if (!solve->start.ends_with(".bas")) keep_apart(solve->write_basis, {solve->start});
  } else if (const auto* convert = std::get_if<ConvertArguments>(&arguments)) {
    keep_apart(convert->out, {convert->file});
  } else if (const auto* info = std::get_if<InfoArguments>(&arguments)) {
    keep_apart(info->plot, {info->file});
  } else if (const auto* generate = std::get_if<GenerateArguments>(&arguments)) {
    keep_apart(generate->out, {generate->config});
    keep_apart(checkpoint_path(generate->out), {generate->config});
  } else if (const auto* train = std::get_if<TrainArguments>(&arguments)) {
    keep_apart(train->out, {train->config, train->data});
    keep_apart(checkpoint_path(train->out), {train->config, train->data, train->plot});
    keep_apart(train->plot, {train->config, train->data, train->out});
  } else if (const auto* tune = std::get_if<TuneArguments>(&arguments)) {
    keep_apart(tune->out, {tune->config});  // Tuning a model in place is fine.
    keep_apart(checkpoint_path(tune->out), {tune->config, tune->model});
  }
}

}  // namespace

int run_program(int argc, char** argv, const std::function<ExitStatus(const Arguments&)>& run) {
  std::signal(SIGXFSZ, SIG_IGN);  // A write past `ulimit -f` then fails, as on a full disk.
  try {
    ExitStatus status = ExitStatus::done;
    if (const std::optional<Arguments> arguments = parse_command_line(argc, argv)) {
      protect_inputs(*arguments);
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
