#include "core/image/field_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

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

bool take_settings(std::string_view& text, Field& field) {
  if (field.kind == FieldKind::face) return take(text, " arms=", field.arms);
  return take(text, " dimension=", field.dimension) && take(text, " density=", field.density) &&
         take(text, " spacing=", field.spacing);
}

}  // namespace

std::string field_text(const Field& field) {
  const std::string_view kind = kFieldKindNames.at(static_cast<std::size_t>(field.kind));
  if (field.kind == FieldKind::face) return fmt::format("{} arms={}", kind, field.arms);
  return fmt::format("{} dimension={} density={} spacing={}", kind, field.dimension, field.density,
                     field.spacing);
}

Field parse_field(std::string_view text) {
  const std::string_view kind = text.substr(0, text.find(' '));
  const auto* const found = std::find(kFieldKindNames.begin(), kFieldKindNames.end(), kind);
  if (found != kFieldKindNames.end()) {
    Field field;
    field.kind = static_cast<FieldKind>(found - kFieldKindNames.begin());
    std::string_view settings = text.substr(kind.size());
    if (take_settings(settings, field) && settings.empty()) {
      validate(field);
      return field;
    }
  }
  throw Error(fmt::format("\"{:.80}\" is not a field that this version of smm knows", text));
}

}  // namespace smm
