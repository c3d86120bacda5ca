#include "core/io/formats/lp_names.hpp"

#include <algorithm>
#include <string>

#include "core/io/formats/numbers.hpp"
#include "core/io/formats/words.hpp"

namespace smm {
namespace {

std::string outside_brackets(std::string_view name) {
  std::string outside(take_front(name, 1));
  while (!name.empty()) {
    const std::size_t index = bracketed_length(name);
    if (index == 0) outside += name.front();
    name.remove_prefix(std::max<std::size_t>(index, 1));
  }
  return outside;
}

// U+2000 to U+2FFF: punctuation and mathematical symbols.
bool begins_with_symbol(std::string_view name) { return name.starts_with('\xE2'); }

}  // namespace

int open_brackets(std::string_view name) {
  return static_cast<int>(std::ranges::count(name, '(') - std::ranges::count(name, ')'));
}

bool is_arithmetic(std::string_view name) {
  if (name.starts_with('(')) return open_brackets(name) != 0;
  if (name.find_first_of(",/;") == 0) return name.size() == 1 || is_digit(name[1]);
  return begins_with_symbol(name);
}

bool may_be_arithmetic(std::string_view name) {
  const std::string outside = outside_brackets(name);
  const std::size_t slash = outside.rfind('/');
  return (slash != std::string::npos && to_number(outside.substr(slash + 1))) ||
         outside.find_first_of("(,/;0123456789") == 0 || begins_with_symbol(outside) ||
         outside.find_first_of("()+-*^<>=") != std::string::npos || outside.ends_with("²") ||
         outside.find("–") != std::string::npos;
}

bool looks_typed(std::string_view name) {
  return name.starts_with("//") || name.ends_with(';') || name.ends_with(',') ||
         (name.starts_with('#') && name.find_first_not_of('#') == std::string_view::npos);
}

void warn_if_typed(Source& source, std::string_view name) {
  if (!looks_typed(name)) return;
  source.warn(name, "{} is a legal name, and is read as one; a comment begins with \\",
              quote(name));
}

bool is_list_of(std::string_view name, const NameIndex& columns) {
  if (name.find(',') == std::string_view::npos) return false;
  while (!name.empty()) {
    if (!columns.contains(take_front(name, name.find(',')))) return false;
    take_front(name, 1);
  }
  return true;
}

}  // namespace smm
