#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/recipe/document.hpp"

namespace smm::config {

using Names = std::span<const std::string_view>;

/// One table of a config. Each `read` leaves its target alone where the key is absent, and throws
/// Error, naming file, line, key and cause, for a wrong type or a value out of range.
/// Invariant: the value that it refers to is a table.
class Section {
 public:
  /// The table and the file's name must outlive the section. `title` is empty at the top.
  Section(const Value& table, std::string_view file, std::string title = {})
      : table_(&table), file_(file), title_(std::move(title)) {}

  /// Refuses any other key, and suggests the nearest of these.
  void allow(Names keys) const;
  void allow(std::initializer_list<std::string_view> keys) const {
    allow({keys.begin(), keys.size()});
  }
  /// Refuses keys that the section's other settings would leave without effect.
  void forbid(std::initializer_list<std::string_view> keys, std::string_view reason) const;

  bool has(std::string_view key) const { return find(key) != nullptr; }

  /// An absent table reads as an empty one.
  Section table(std::string_view key) const;
  std::vector<Section> tables(std::string_view key) const;

  void read(std::string_view key, std::int64_t& target, std::int64_t low, std::int64_t high) const;
  void read(std::string_view key, int& target, int low, int high) const;
  void read(std::string_view key, double& target, double low, double high) const;
  void read(std::string_view key, std::string& target) const;
  /// A single number reads as a list of one.
  void read(std::string_view key, std::vector<int>& target, int low, int high) const;

  /// `names` are in the order of the enumeration.
  template <typename Enum>
  void choose(std::string_view key, Enum& target, Names names) const {
    if (const Value* value = find(key)) target = static_cast<Enum>(choice(*value, names));
  }

  /// At the key's line or, where it is absent, at the table's.
  [[noreturn]] void fail(std::string_view key, std::string_view cause) const;

 private:
  const Value* find(std::string_view key) const;
  std::string full_name(std::string_view key) const;
  std::int64_t integer(std::string_view key, const Value& value, std::int64_t low,
                       std::int64_t high) const;
  std::size_t choice(const Value& value, Names names) const;
  [[noreturn]] void refuse(std::string_view key, const Value& value, std::string_view wanted) const;

  const Value* table_;
  std::string_view file_;
  std::string title_;
};

}  // namespace smm::config
