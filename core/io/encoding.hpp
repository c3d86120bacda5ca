#pragma once

#include <string>
#include <string_view>

namespace smm {

/// UTF-8 without byte-order marks. UTF-16 and UTF-32 are known by their mark, and a line that is
/// not UTF-8 is read as Windows-1252. Throws Error for damaged UTF-16 or UTF-32. `name` is for
/// messages.
std::string to_utf8(std::string bytes, std::string_view name);

bool is_ascii(std::string_view text);

/// Whether this byte of UTF-8 continues a character.
inline bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

}  // namespace smm
