#include "cli/text.hpp"

#include <fmt/core.h>

#include <cmath>

namespace smm::cli {
namespace {

bool is_control(unsigned char byte) { return byte < 0x20 || byte == 0x7f; }

}  // namespace

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char byte : text) {
    if (is_control(byte)) {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(byte));
      continue;
    }
    if (byte == '"' || byte == '\\') quoted += '\\';
    quoted += byte;
  }
  return quoted + '"';
}

std::string json_number(double value) {
  if (!std::isfinite(value)) return "null";
  std::string text = fmt::format("{}", value + 0.0);  // The sum turns -0 into 0.
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return text;
}

std::string printable(std::string_view text) {
  std::string safe;
  for (const char byte : text) {
    if (is_control(byte) && byte != '\n') {
      safe += fmt::format("\\x{:02x}", static_cast<int>(byte));
    } else {
      safe += byte;
    }
  }
  return safe;
}

}  // namespace smm::cli
