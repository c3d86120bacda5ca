// The program smm-lab: the commands that need HDF5, configs or MPI. smm starts it.
#include <variant>

#include "cli/cluster/ranked_program.hpp"
#include "cli/commands.hpp"
#include "cli/file_kind.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

ExitStatus dispatch(const Arguments& arguments, const Communicator& world) {
  if (const auto* solve = std::get_if<SolveArguments>(&arguments)) {
    const bool has_scenarios = kind_of_file(solve->file) == FileKind::dataset;
    return (has_scenarios ? run_solve_scenarios : run_solve)(*solve, world);
  }
  if (const auto* generate = std::get_if<GenerateArguments>(&arguments)) {
    run_generate(*generate, world);
  } else if (const auto* tune = std::get_if<TuneArguments>(&arguments)) {
    run_tune(*tune, world);
  } else if (const auto* evaluate = std::get_if<EvaluateArguments>(&arguments)) {
    run_evaluate(*evaluate, world);
  } else if (const auto* info = std::get_if<InfoArguments>(&arguments)) {
    (kind_of_file(info->file) == FileKind::dataset ? run_dataset_info : run_info)(*info, world);
  } else {
    throw Error("smm-lab cannot train; call smm instead");
  }
  return ExitStatus::done;
}

}  // namespace
}  // namespace smm::cli

int main(int argc, char** argv) {
  return smm::cli::run_ranked_program(argc, argv, smm::cli::dispatch);
}
