#pragma once

#include <concepts>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "cli/json.hpp"

namespace smm::cli {

/// What `smm info` says of a file: named values in order, as aligned text or as one JSON object.
/// Keys are snake_case; the text has spaces for the underscores.
class Facts {
 public:
  /// A value of any other kind, in both forms.
  void add(const std::string& key, const std::string& text, Json json) {
    facts_.push_back({key, text, std::move(json)});
  }
  void add_text(const std::string& key, const std::string& value) { add(key, value, value); }
  void add_count(const std::string& key, std::integral auto value) {
    add(key, std::to_string(value), value);
  }
  void add_number(const std::string& key, double value);
  template <std::integral Count>
  void add_counts(const std::string& key, const std::vector<Count>& values) {
    std::string list;
    for (const Count value : values) list.append(list.empty() ? "" : ", ") += std::to_string(value);
    add(key, list, values);
  }
  void add_texts(const std::string& key, const std::map<std::string, std::string>& values);

  std::string text() const;
  std::string json() const;

 private:
  struct Fact {
    std::string key;
    std::string text;
    Json json;
  };

  std::vector<Fact> facts_;
};

}  // namespace smm::cli
