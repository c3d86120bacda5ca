#pragma once

#include <string>
#include <string_view>

namespace smm {

/// A file's bytes as they are. The path "-" is standard input. Throws Error.
std::string read_bytes(const std::string& path);

/// Bytes as people save them, made clean: gunzipped, as UTF-8 without a byte-order mark, and with
/// "\n" for every kind of line end. `name` is for messages. Throws Error.
std::string decode_text(std::string bytes, std::string_view name);

inline std::string read_text(const std::string& path) {
  return decode_text(read_bytes(path), path);
}

}  // namespace smm
