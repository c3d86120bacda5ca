#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace smm::config {

/// A TOML value with its key and line. It keeps toml++'s large header in one source file.
struct Value {
  enum class Type { integer, real, text, list, table, other };

  Type type = Type::other;
  std::string key;  ///< Empty for an item of a list.
  int line = 1;
  std::int64_t integer = 0;
  double real = 0.0;         ///< Of an integer too.
  std::string text;          ///< Of `other`: what it is, as in "a date".
  std::vector<Value> items;  ///< Of a list or a table, in the file's order.
};

/// The top table of a TOML text. Throws Error, naming file, line and cause.
Value parse_document(std::string_view text, std::string_view name);

}  // namespace smm::config
