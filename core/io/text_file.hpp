#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace smm {

/// The most that is read from one file, or unpacked from it. Guards memory against an endless
/// stream and a runaway archive.
inline constexpr std::uint64_t kMaxFileBytes = std::uint64_t{4} << 30;

/// What messages call the file at this path.
inline std::string_view display_name(std::string_view path) {
  return path == "-" ? "<stdin>" : path;
}

/// A file's bytes as they are. The path "-" is standard input. Throws Error.
std::string read_bytes(const std::string& path);

/// Bytes as people save them, made clean: gunzipped, as UTF-8 without a byte-order mark, and with
/// "\n" for every kind of line end. `name` is for messages. Throws Error.
std::string decode_text(std::string bytes, std::string_view name);

inline std::string read_text(const std::string& path) {
  return decode_text(read_bytes(path), display_name(path));
}

}  // namespace smm
