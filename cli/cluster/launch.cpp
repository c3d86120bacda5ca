#include "cli/cluster/launch.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/text_file.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

using Words = std::vector<std::string>;

// By the names that it sets in the environment of a rank.
struct Launcher {
  const char* mark;
  const char* rank;
  const char* size;
  bool offers_mpi;
};

// The innermost first. Not SLURM_NTASKS, which a batch script sees too, though it is one process.
constexpr std::array kLaunchers{
    Launcher{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", true},
    Launcher{"PMIX_RANK", "PMIX_RANK", "SLURM_STEP_NUM_TASKS", true},
    Launcher{"PMI_RANK", "PMI_RANK", "PMI_SIZE", true},
    Launcher{"SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS", false},
};

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

// Empty where it may not be read, as of a launcher that runs as root.
std::string process_file(pid_t process, const char* name) {
  try {
    return read_bytes("/proc/" + std::to_string(process) + "/" + name);
  } catch (const Error&) {
    return {};
  }
}

Words process_words(pid_t process, const char* name) {
  Words words(1);
  for (const char letter : process_file(process, name)) {
    if (letter == '\0') {
      words.emplace_back();
    } else {
      words.back() += letter;
    }
  }
  words.pop_back();
  return words;
}

pid_t parent_of(pid_t process) {
  constexpr std::string_view kKey = "\nPPid:";
  const std::string status = process_file(process, "status");
  const std::size_t place = status.find(kKey);
  return place == std::string::npos ? 0 : std::atoi(&status[place + kKey.size()]);
}

// A rank's environment passes to all that it starts, but the launcher's own lacks it.
bool is_within_rank(pid_t process, const Launcher& launcher) {
  const Words environment = process_words(process, "environ");
  return std::ranges::all_of(std::array{launcher.rank, launcher.size}, [&](const char* name) {
    return variable(name).empty() ||
           std::ranges::count(environment, name + ("=" + variable(name))) > 0;
  });
}

// As in "time smm solve a.lp": its command line ends in ours, so it runs just us, on every rank.
bool is_wrapper(pid_t process) {
  const Words own = process_words(getpid(), "cmdline");
  const Words other = process_words(process, "cmdline");
  return other.size() > own.size() && std::equal(own.rbegin(), own.rend(), other.rbegin());
}

// Bash, unasked, lets the last command of `bash -c 'a; b'` take over its process. Open MPI still
// tells what it started.
bool ends_a_shell_list() {
  const std::string arguments = variable("OMPI_ARGV");
  return variable("OMPI_COMMAND").ends_with("sh") && arguments.starts_with('-') &&
         arguments.find_first_of(";&|\n") != std::string::npos &&
         arguments.find("exec ") == std::string::npos;
}

bool is_child(const Launcher& launcher) {
  for (pid_t process = getppid(); is_within_rank(process, launcher); process = parent_of(process)) {
    if (!is_wrapper(process)) return true;
  }
  return ends_a_shell_list();
}

}  // namespace

Launch detect_launch() {
  const std::string wish = variable(kMpiSwitch);
  if (!wish.empty() && wish != "on" && wish != "off") {
    throw Error(kMpiSwitch + (" must be on or off, not \"" + wish + "\""));
  }
  const auto* launcher = std::ranges::find_if(
      kLaunchers, [](const Launcher& known) { return !variable(known.mark).empty(); });
  if (wish == "off" || launcher == kLaunchers.end()) return {};
  const int size = std::atoi(variable(launcher->size).c_str());
  if (size == 1) return {};
  return {wish != "on" && is_child(*launcher) ? Launch::Role::child : Launch::Role::rank,
          std::atoi(variable(launcher->rank).c_str()), size, launcher->offers_mpi};
}

}  // namespace smm
