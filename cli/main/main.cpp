// The program smm. It holds only what must start at once, and hands the rest to its siblings.
#include <variant>

#include "cli/commands.hpp"
#include "cli/file_kind.hpp"
#include "cli/main/siblings.hpp"

namespace smm::cli {
namespace {

ExitStatus dispatch(const Arguments& arguments, char** argv) {
  if (const auto* solve = std::get_if<SolveArguments>(&arguments)) {
    if (!is_one_of_several_ranks()) return run_solve(*solve, Team::alone());
  } else if (const auto* info = std::get_if<InfoArguments>(&arguments)) {
    if (kind_of_file(info->file) != FileKind::dataset) {
      run_info(*info);
      return ExitStatus::done;
    }
  }
  hand_over(std::holds_alternative<TrainArguments>(arguments) ? kTrainer : kLab, argv);
}

}  // namespace
}  // namespace smm::cli

int main(int argc, char** argv) {
  return smm::cli::run_program(
      argc, argv, [argv](const auto& arguments) { return smm::cli::dispatch(arguments, argv); });
}
