#include "cli/recipe/document.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "smm/error.hpp"

namespace smm::config {
namespace {

// Thirty times a long recipe. Datasets and models carry a copy of the text.
constexpr std::size_t kMaxBytes = 60'000;
// Each dot of a key nests a table, and toml++ recurses through those without a limit.
constexpr std::ptrdiff_t kMaxDots = 2000;

Value convert(const toml::node& node) {
  Value value;
  value.line = std::max(1, static_cast<int>(node.source().begin.line));
  if (const auto* table = node.as_table()) {
    value.type = Value::Type::table;
    for (const auto& [key, item] : *table) value.items.emplace_back(convert(item)).key = key.str();
    std::stable_sort(value.items.begin(), value.items.end(),
                     [](const Value& a, const Value& b) { return a.line < b.line; });
  } else if (const auto* list = node.as_array()) {
    value.type = Value::Type::list;
    for (const toml::node& item : *list) value.items.push_back(convert(item));
  } else if (const auto* integer = node.as_integer()) {
    value.type = Value::Type::integer;
    value.integer = integer->get();
    value.real = static_cast<double>(value.integer);
  } else if (const auto* real = node.as_floating_point()) {
    value.type = Value::Type::real;
    value.real = real->get();
  } else if (const auto* text = node.as_string()) {
    value.type = Value::Type::text;
    value.text = text->get();
  } else {
    value.text = node.is_boolean() ? "a truth value" : "a date or time";
  }
  return value;
}

void check_size(std::string_view text, std::string_view name) {
  if (text.size() > kMaxBytes) {
    throw Error(fmt::format("{}: too large for a config: {} bytes, and the limit is {}", name,
                            text.size(), kMaxBytes));
  }
  if (std::count(text.begin(), text.end(), '.') > kMaxDots) {
    throw Error(
        fmt::format("{}: too large for a config: it has more than {} dots", name, kMaxDots));
  }
}

}  // namespace

Value parse_document(std::string_view text, std::string_view name) {
  check_size(text, name);
  try {
    return convert(toml::parse(text));
  } catch (const toml::parse_error& error) {
    throw Error(fmt::format("{}:{}: not valid TOML: {}", name, error.source().begin.line,
                            error.description()));
  }
}

}  // namespace smm::config
