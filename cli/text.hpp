// Values as text, for programs and for people.
#pragma once

#include <string>
#include <string_view>

namespace smm::cli {

/// The version of the JSON that `solve --json`, `solve --trace` and `info --json` write.
inline constexpr int kJsonFormatVersion = 1;

/// UTF-8 text, quoted and escaped.
std::string json_string(std::string_view text);

/// The shortest text that reads back as the same double, and never as an integer. JSON has no NaN
/// and no infinity: they become null.
std::string json_number(double value);

/// With control characters other than the line end spelt out, so that a name from a file cannot
/// drive the terminal.
std::string printable(std::string_view text);

}  // namespace smm::cli
