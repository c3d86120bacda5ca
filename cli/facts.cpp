#include "cli/facts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/text.hpp"

namespace smm::cli {

void Facts::add_number(const std::string& key, double value) {
  add(key, fmt::format("{:g}", value + 0.0), json_number(value));
}

void Facts::add_texts(const std::string& key, const std::map<std::string, std::string>& values) {
  std::string lines;
  for (const auto& [name, value] : values)
    lines += fmt::format("{}{}: {}", lines.empty() ? "" : "\n", name, value);
  add(key, lines, Json::object_t(values.begin(), values.end()));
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
  Json object;
  for (const Fact& fact : facts_) object[fact.key] = fact.json;
  object["format_version"] = kJsonFormatVersion;
  return json_document(object);
}

}  // namespace smm::cli
