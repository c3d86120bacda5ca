#include "core/io/formats/source.hpp"

#include <algorithm>

#include "core/io/encoding.hpp"
#include "core/io/formats/words.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Keeps the terminal readable, and reading linear: each warning counts the lines before it.
constexpr std::size_t kMaxWarnings = 20;
// Keeps a message to a line or two.
constexpr std::size_t kMaxQuotedBytes = 60;

}  // namespace

std::string_view Source::end() const { return text_.substr(trim_back(text_).size(), 0); }

std::size_t Source::line_of(std::string_view at) const {
  const std::string_view before =
      text_.substr(0, static_cast<std::size_t>(at.data() - text_.data()));
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

void Source::require_relaxed(std::string_view column) const {
  if (relax_) return;
  fail(column,
       "column {} is integer, and smm solves only continuous problems; pass --relax to solve the "
       "relaxation",
       quote(column));
}

std::string Source::locate(std::string_view at, std::string_view message) const {
  return fmt::format("{}:{}: {}", name_, line_of(at), message);
}

void Source::throw_error(std::string_view at, fmt::string_view message,
                         fmt::format_args args) const {
  throw Error(locate(at, fmt::vformat(message, args)));
}

void Source::add_warning(std::string_view at, fmt::string_view message, fmt::format_args args) {
  std::vector<std::string>& warnings = collected();
  if (warnings.size() > kMaxWarnings) return;
  warnings.push_back(locate(at, warnings.size() == kMaxWarnings ? "further warnings are not shown"
                                                                : fmt::vformat(message, args)));
}

void Source::warn_once(std::string_view at, std::string_view message) {
  const auto says_it = [message](const std::string& warning) { return warning.ends_with(message); };
  if (std::ranges::none_of(collected(), says_it)) warn(at, "{}", message);
}

std::string quote(std::string_view text) {
  std::size_t length = std::min(text.size(), kMaxQuotedBytes);
  while (length > 0 && length < text.size() && is_continuation(text[length])) --length;
  std::string quoted = "\"";
  for (const char c : text.substr(0, length)) {
    const bool is_control = static_cast<unsigned char>(c) < ' ' || c == '\x7F';
    quoted += is_blank(c) ? ' ' : is_control ? '?' : c;
  }
  return quoted + (length < text.size() ? "...\"" : "\"");
}

}  // namespace smm
