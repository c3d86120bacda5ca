// The program smm. It holds only what must start at once, and hands the rest to its siblings.
#include <cstdlib>
#include <string>
#include <variant>

#include "cli/cluster/launch.hpp"
#include "cli/commands.hpp"
#include "cli/file_kind.hpp"
#include "cli/main/siblings.hpp"
#include "cli/solve_input.hpp"

namespace smm::cli {
namespace {

ExitStatus dispatch(const Arguments& arguments, char** argv) {
  // Ranks have nothing to share here, and each may have been given its own file.
  if (const auto* convert = std::get_if<ConvertArguments>(&arguments)) {
    write_problem(read_problem_file(convert->file, convert->relax), convert->out, warn);
    return ExitStatus::done;
  }
  const Launch launch = detect_launch();
  const bool is_rank = launch.role == Launch::Role::rank;
  if (const auto* solve = std::get_if<SolveArguments>(&arguments)) {
    if (!is_rank && kind_of_file(solve->file) != FileKind::dataset)
      return run_solve(*solve, Communicator::alone());
  } else if (const auto* info = std::get_if<InfoArguments>(&arguments)) {
    if (!is_rank && kind_of_file(info->file) != FileKind::dataset) {
      run_info(*info, Communicator::alone());
      return ExitStatus::done;
    }
  } else if (launch.role == Launch::Role::child && launch.rank == 0) {
    warn("a rank's script started smm, so it works alone; set " + std::string(kMpiSwitch) +
         "=on if all ranks make this call and should share it, or =off to hush this");
  }
  // The sibling has another name, and so could not tell a wrapper of ours.
  setenv(kMpiSwitch, is_rank ? "on" : "off", 1);
  hand_over(std::holds_alternative<TrainArguments>(arguments) ? kTrainer : kLab, argv);
}

}  // namespace
}  // namespace smm::cli

int main(int argc, char** argv) {
  return smm::cli::run_program(
      argc, argv, [argv](const auto& arguments) { return smm::cli::dispatch(arguments, argv); });
}
