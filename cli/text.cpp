#include "cli/text.hpp"

#include <fmt/core.h>

namespace smm::cli {
namespace {

bool is_control(unsigned char byte) { return byte < 0x20 || byte == 0x7f; }

}  // namespace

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
