#pragma once

#include <string>
#include <string_view>

namespace smm {

/// Valid UTF-8 without a byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252 (which holds
/// Latin-1). Throws Error for damaged UTF-16 or UTF-32. `name` is for messages.
std::string to_utf8(std::string bytes, std::string_view name);

bool is_ascii(std::string_view text);

/// Whether this byte of UTF-8 continues a character.
inline bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

}  // namespace smm
