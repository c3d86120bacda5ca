// The program smm-lab: the commands that need HDF5, configs or MPI. smm starts it.
#include <variant>

#include "cli/cluster/session.hpp"
#include "cli/commands.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

ExitStatus dispatch(const Arguments& arguments, const Team& team) {
  if (const auto* solve = std::get_if<SolveArguments>(&arguments)) {
    return run_solve(*solve, team);
  }
  if (const auto* generate = std::get_if<GenerateArguments>(&arguments)) {
    run_generate(*generate, team);
  } else if (const auto* tune = std::get_if<TuneArguments>(&arguments)) {
    run_tune(*tune, team);
  } else if (const auto* evaluate = std::get_if<EvaluateArguments>(&arguments)) {
    run_evaluate(*evaluate, team);
  } else if (const auto* info = std::get_if<InfoArguments>(&arguments)) {
    run_dataset_info(*info, team);
  } else {
    throw Error("smm-lab cannot train; call smm instead");
  }
  return ExitStatus::done;
}

}  // namespace
}  // namespace smm::cli

int main(int argc, char** argv) {
  using namespace smm::cli;
  // It outlives run_program, so that an error is printed before it ends the job.
  smm::Session session(static_cast<int>(ExitStatus::bad_call));
  return run_program(argc, argv, [&session](const Arguments& arguments) {
    return session.guard([&] { return dispatch(arguments, session.team()); });
  });
}
