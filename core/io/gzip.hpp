#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace smm {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b"); }

/// Unpacks all members of a gzip file. Throws Error if it is damaged, is cut off, or holds more
/// than `limit` bytes. `name` is for messages.
std::string gunzip(std::string_view bytes, std::string_view name, std::uint64_t limit);

/// A gzip file of the text.
std::string gzip(std::string_view text);

}  // namespace smm
