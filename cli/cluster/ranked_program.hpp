#pragma once

#include <functional>

#include "cli/program.hpp"
#include "ranks/communicator.hpp"

namespace smm::cli {

/// run_program for a program that may be one of several ranks: `run` gets their communicator, once
/// all have shown the same arguments. If it throws Stopped, the process ends by the signal it
/// caught.
int run_ranked_program(int argc, char** argv,
                       const std::function<ExitStatus(const Arguments&, const Communicator&)>& run);

}  // namespace smm::cli
