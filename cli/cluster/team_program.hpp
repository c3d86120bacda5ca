#pragma once

#include <functional>

#include "cli/program.hpp"
#include "core/ranks/team.hpp"

namespace smm::cli {

/// run_program for a program that may be one of several ranks: `run` gets their team, once all
/// have shown the same arguments. If it throws Stopped, the process ends by the signal it caught.
int run_team_program(int argc, char** argv,
                     const std::function<ExitStatus(const Arguments&, const Team&)>& run);

}  // namespace smm::cli
