#pragma once

#include <string>
#include <string_view>

namespace smm::cli {

/// With control characters other than the line end spelt out, so that a name from a file cannot
/// drive the terminal.
std::string printable(std::string_view text);

}  // namespace smm::cli
