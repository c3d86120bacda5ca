#include "cli/recipe/section.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/recipe/spelling.hpp"
#include "smm/error.hpp"

namespace smm::config {
namespace {

using Type = Value::Type;

// Up to here a double holds every whole number, so that `samples = 1e6` can be taken exactly.
constexpr double kMaxExactInteger = 0x1p53;

std::string describe(const Value& value) {
  switch (value.type) {
    case Type::integer:
      return std::to_string(value.integer);
    case Type::real:
      return fmt::format("{}", value.real);
    case Type::text:
      return fmt::format("the text \"{:.80}\"", value.text);
    case Type::list:
      return "a list";
    case Type::table:
      return "a table";
    case Type::other:
      break;
  }
  return value.text;
}

}  // namespace

void Section::allow(Names keys) const {
  for (const Value& item : table_->items) {
    if (std::find(keys.begin(), keys.end(), item.key) != keys.end()) continue;
    fail(item.key, fmt::format("unknown key \"{:.80}\"; {}", full_name(item.key),
                               suggestion(item.key, keys)));
  }
}

void Section::forbid(std::initializer_list<std::string_view> keys, std::string_view reason) const {
  for (const std::string_view key : keys) {
    if (has(key)) fail(key, fmt::format("{} has no meaning {}", full_name(key), reason));
  }
}

Section Section::table(std::string_view key) const {
  static const Value empty;
  const Value* value = find(key);
  if (value == nullptr) return {empty, file_, full_name(key)};
  if (value->type != Type::table)
    refuse(key, *value, fmt::format("a table, headed [{}]", full_name(key)));
  return {*value, file_, full_name(key)};
}

std::vector<Section> Section::tables(std::string_view key) const {
  const Value* list = find(key);
  if (list == nullptr) return {};
  const std::string wanted = fmt::format("a list of tables, each headed [[{}]]", full_name(key));
  if (list->type != Type::list) refuse(key, *list, wanted);
  std::vector<Section> sections;
  for (const Value& item : list->items) {
    if (item.type != Type::table) refuse(key, item, wanted);
    sections.emplace_back(item, file_, full_name(key));
  }
  return sections;
}

void Section::read(std::string_view key, std::int64_t& target, std::int64_t low,
                   std::int64_t high) const {
  if (const Value* value = find(key)) target = integer(key, *value, low, high);
}

void Section::read(std::string_view key, int& target, int low, int high) const {
  if (const Value* value = find(key)) target = static_cast<int>(integer(key, *value, low, high));
}

void Section::read(std::string_view key, double& target, double low, double high) const {
  const Value* value = find(key);
  if (value == nullptr) return;
  const bool is_number = value->type == Type::integer || value->type == Type::real;
  if (!is_number || !(value->real >= low && value->real <= high)) {
    refuse(key, *value, fmt::format("a number from {} to {}", low, high));
  }
  target = value->real;
}

void Section::read(std::string_view key, std::string& target) const {
  const Value* value = find(key);
  if (value == nullptr) return;
  if (value->type != Type::text) refuse(key, *value, "text in quotes");
  if (value->text.empty() || value->text.find('\0') != std::string::npos) {
    fail(key, fmt::format("{} must not be empty or hold a null character", full_name(key)));
  }
  target = value->text;
}

void Section::read(std::string_view key, std::vector<int>& target, int low, int high) const {
  const Value* value = find(key);
  if (value == nullptr) return;
  target.clear();
  using Items = std::span<const Value>;
  for (const Value& item : value->type == Type::list ? Items(value->items) : Items(value, 1)) {
    target.push_back(static_cast<int>(integer(key, item, low, high)));
  }
}

void Section::fail(std::string_view key, std::string_view cause) const {
  const Value* value = find(key);
  throw Error(fmt::format("{}:{}: {}", file_, (value != nullptr ? value : table_)->line, cause));
}

const Value* Section::find(std::string_view key) const {
  for (const Value& item : table_->items) {
    if (item.key == key) return &item;
  }
  return nullptr;
}

std::string Section::full_name(std::string_view key) const {
  return title_.empty() ? std::string(key) : fmt::format("{}.{}", title_, key);
}

std::int64_t Section::integer(std::string_view key, const Value& value, std::int64_t low,
                              std::int64_t high) const {
  const bool is_whole_real = value.type == Type::real && std::abs(value.real) <= kMaxExactInteger &&
                             value.real == std::floor(value.real);
  const std::int64_t number = is_whole_real ? static_cast<std::int64_t>(value.real) : value.integer;
  if ((value.type != Type::integer && !is_whole_real) || number < low || number > high) {
    refuse(key, value, fmt::format("a whole number from {} to {}", low, high));
  }
  return number;
}

std::size_t Section::choice(const Value& value, Names names) const {
  if (value.type != Type::text) refuse(value.key, value, "text in quotes");
  const auto found = std::find(names.begin(), names.end(), value.text);
  if (found == names.end()) {
    fail(value.key, fmt::format("{} cannot be \"{:.80}\"; {}", full_name(value.key), value.text,
                                suggestion(value.text, names)));
  }
  return found - names.begin();
}

void Section::refuse(std::string_view key, const Value& value, std::string_view wanted) const {
  throw Error(fmt::format("{}:{}: {} must be {}, not {}", file_, value.line, full_name(key), wanted,
                          describe(value)));
}

}  // namespace smm::config
