#pragma once

#include <optional>

#include "cli/arguments.hpp"

namespace smm::cli {

/// Empty where the call was for --help or --version, which are answered here. Throws Error.
std::optional<Arguments> parse_command_line(int argc, const char* const* argv);

}  // namespace smm::cli
