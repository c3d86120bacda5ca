#include "cli/facts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/text.hpp"

namespace smm::cli {
namespace {

void append_item(std::string& list, const char* separator, const std::string& item) {
  if (!list.empty()) list += separator;
  list += item;
}

}  // namespace

void Facts::add_text(const std::string& key, const std::string& value) {
  facts_.push_back({key, value, json_string(value)});
}

void Facts::add_count(const std::string& key, std::int64_t value) {
  facts_.push_back({key, std::to_string(value), std::to_string(value)});
}

void Facts::add_number(const std::string& key, double value) {
  facts_.push_back({key, fmt::format("{:g}", value + 0.0), json_number(value)});
}

void Facts::add_counts(const std::string& key, std::span<const int> values) {
  std::string list;
  for (const int value : values) append_item(list, ", ", std::to_string(value));
  facts_.push_back({key, list, "[" + list + "]"});
}

void Facts::add_texts(const std::string& key, const std::map<std::string, std::string>& values) {
  std::string lines;
  std::string members;
  for (const auto& [name, value] : values) {
    append_item(lines, "\n", name + ": " + value);
    append_item(members, ", ", json_string(name) + ": " + json_string(value));
  }
  facts_.push_back({key, lines, "{" + members + "}"});
}

std::string Facts::text() const {
  std::size_t indent = 0;
  for (const Fact& fact : facts_) indent = std::max(indent, fact.key.size() + 2);
  std::string lines;
  for (const Fact& fact : facts_) {
    if (fact.text.empty()) continue;
    std::string label = fact.key;
    std::replace(label.begin(), label.end(), '_', ' ');
    label.resize(indent, ' ');
    lines += label;
    for (const char byte : printable(fact.text)) {
      lines += byte;
      if (byte == '\n') lines.append(indent, ' ');
    }
    lines += '\n';
  }
  return lines;
}

std::string Facts::json() const {
  std::string object = "{\n";
  for (const Fact& fact : facts_) object += fmt::format("  \"{}\": {},\n", fact.key, fact.json);
  return object + fmt::format("  \"format_version\": {}\n}}\n", kJsonFormatVersion);
}

}  // namespace smm::cli
