// The program smm-train: the one command that needs LibTorch. smm starts it.
#include <variant>

#include "cli/cluster/session.hpp"
#include "cli/commands.hpp"
#include "smm/error.hpp"

int main(int argc, char** argv) {
  using namespace smm::cli;
  // It outlives run_program, so that an error is printed before it ends the job.
  smm::Session session(static_cast<int>(ExitStatus::bad_call));
  return run_program(argc, argv, [&session](const Arguments& arguments) {
    const auto* train = std::get_if<TrainArguments>(&arguments);
    if (train == nullptr) throw smm::Error("smm-train can only train; call smm instead");
    session.guard([&] { run_train(*train, session.team()); });
    return ExitStatus::done;
  });
}
