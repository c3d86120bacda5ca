#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace smm::cli {

/// What `smm info` says of a file: named values in order, as aligned text or as one JSON object.
/// Keys are snake_case; the text has spaces for the underscores.
class Facts {
 public:
  /// A value of any other kind, in both forms.
  void add(const std::string& key, const std::string& text, const std::string& json) {
    facts_.push_back({key, text, json});
  }
  void add_text(const std::string& key, const std::string& value);
  void add_count(const std::string& key, std::int64_t value);
  void add_number(const std::string& key, double value);
  void add_counts(const std::string& key, std::span<const int> values);
  void add_texts(const std::string& key, const std::map<std::string, std::string>& values);

  std::string text() const;
  std::string json() const;

 private:
  struct Fact {
    std::string key;
    std::string text;
    std::string json;
  };

  std::vector<Fact> facts_;
};

}  // namespace smm::cli
