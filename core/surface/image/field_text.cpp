#include "core/surface/image/field_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <variant>

#include "core/surface/image/task.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Takes `prefix` and the number after it off the front of the text.
template <typename Number>
bool take(std::string_view& text, std::string_view prefix, Number& number) {
  if (!text.starts_with(prefix)) return false;
  const auto [end, error] =
      std::from_chars(text.data() + prefix.size(), text.data() + text.size(), number);
  text.remove_prefix(end - text.data());
  return error == std::errc{};
}

bool take_settings(std::string_view text, Field& field) {
  for (const FieldSetting& setting : task_of(field).settings) {
    const std::string prefix = fmt::format(" {}=", setting.name);
    if (!std::visit([&](auto member) { return take(text, prefix, field.*member); }, setting.member))
      return false;
  }
  return text.empty();
}

}  // namespace

std::string field_text(const Field& field) {
  std::string text(task_of(field).name);
  for (const FieldSetting& setting : task_of(field).settings) {
    std::visit([&](auto member) { text += fmt::format(" {}={}", setting.name, field.*member); },
               setting.member);
  }
  return text;
}

Field parse_field(std::string_view text) {
  const std::string_view name = text.substr(0, text.find(' '));
  if (const auto task = std::ranges::find(tasks(), name, &Task::name); task != tasks().end()) {
    Field field{.kind = task->kind};
    if (take_settings(text.substr(name.size()), field)) {
      validate(field);
      return field;
    }
  }
  throw Error(fmt::format("\"{:.80}\" is not a field that this version of smm knows", text));
}

}  // namespace smm
