// The program smm-train: the one command that needs LibTorch. smm starts it.
#include <variant>

#include "cli/cluster/ranked_program.hpp"
#include "cli/commands.hpp"
#include "smm/error.hpp"

int main(int argc, char** argv) {
  using namespace smm::cli;
  return run_ranked_program(argc, argv,
                            [](const Arguments& arguments, const smm::Communicator& world) {
                              const auto* train = std::get_if<TrainArguments>(&arguments);
                              if (train == nullptr)
                                throw smm::Error("smm-train can only train; call smm instead");
                              run_train(*train, world);
                              return ExitStatus::done;
                            });
}
