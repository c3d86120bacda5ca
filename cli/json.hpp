// The JSON that the commands write.
#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <string>

namespace smm::cli {

/// Keeps its keys in order. Each insertion searches all of them: for many, see json_by_name.
using Json = nlohmann::ordered_json;

/// The version of what `solve --json`, `solve --trace`, `info --json` and `evaluate --json` write.
inline constexpr int kJsonFormatVersion = 1;

/// With -0 as 0. JSON has no NaN and no infinity: they are written as null.
inline Json json_number(double value) { return value + 0.0; }

template <typename Number>
Json json_numbers(std::span<const Number> values) {
  Json list = Json::array();
  for (const Number value : values) list.push_back(json_number(value));
  return list;
}

/// An object of the values, in linear time. `name_of(k)` must differ for each k.
template <typename NameOf>
Json json_by_name(std::span<const double> values, const NameOf& name_of) {
  Json::object_t members;
  members.reserve(values.size());
  for (int k = 0; k < std::ssize(values); ++k)
    members.emplace_back(name_of(k), json_number(values[k]));
  return members;
}

/// On one line, without its end. A byte that is not UTF-8 becomes U+FFFD.
std::string json_line(const Json& value);

/// Indented, with the last line's end.
std::string json_document(const Json& object);

}  // namespace smm::cli
