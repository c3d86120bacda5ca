#include "core/io/formats/lp_lexer.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "core/io/formats/words.hpp"
#include "core/support/stop_scope.hpp"

namespace smm {
namespace {

using Kind = LpToken::Kind;

// Longer spellings stand before those that they begin with.
constexpr std::array<std::pair<std::string_view, Kind>, 19> kSymbols{{
    {"+", Kind::plus},     {"->", Kind::other},  {"-", Kind::minus},  {"<->", Kind::other},
    {"<=", Kind::less},    {"=<", Kind::less},   {"<", Kind::less},   {">=", Kind::greater},
    {"=>", Kind::greater}, {">", Kind::greater}, {"==", Kind::equal}, {"=", Kind::equal},
    {":", Kind::colon},    {"*", Kind::times},   {"≤", Kind::less},   {"≥", Kind::greater},
    {"–", Kind::minus},    {"×", Kind::times},   {"·", Kind::times},
}};
constexpr std::string_view kSemiContinuous = "semi-continuous";

char at(std::string_view text, std::size_t k) { return k < text.size() ? text[k] : '\n'; }

// "2e1x" is 20 x, but "2ex" is 2 ex.
std::size_t number_length(std::string_view text) {
  const auto after_digits = [text](std::size_t k) {
    while (is_digit(at(text, k))) ++k;
    return k;
  };
  if (!is_digit(at(text, text.starts_with('.') ? 1 : 0))) return 0;
  std::size_t length = after_digits(0);
  if (at(text, length) == '.') length = after_digits(length + 1);
  if (to_lower(at(text, length)) != 'e') return length;
  const char sign = at(text, length + 1);
  const std::size_t exponent = length + (sign == '+' || sign == '-' ? 2 : 1);
  return is_digit(at(text, exponent)) ? after_digits(exponent) : length;
}

bool ends_name(std::string_view text, LpDialect dialect) {
  const char c = at(text, 0);
  if (static_cast<unsigned char>(c) <= ' ' || c == ':' || c == '\\') return true;
  if (dialect == LpDialect::gurobi) return false;
  if (c == ',' || c == ';') return dialect == LpDialect::typed && is_blank(at(text, 1));
  return c == '+' || c == '-' || c == '<' || c == '>' || c == '=' || c == '*' || c == '^' ||
         text.starts_with("≤") || text.starts_with("≥") || text.starts_with("×");
}

// Up to the first place outside brackets where `ends` holds. A bracket at the front is arithmetic.
template <typename Ends>
std::size_t word_length(std::string_view text, const Ends& ends) {
  std::size_t length = 0;
  while (length < text.size() && !ends(text.substr(length))) {
    length += std::max<std::size_t>(length > 0 ? bracketed_length(text.substr(length)) : 0, 1);
  }
  return length;
}

std::size_t name_length(std::string_view text, LpDialect dialect) {
  if (text.starts_with('[') || text.starts_with(']')) return 0;
  const auto ends = [dialect](std::string_view rest) { return ends_name(rest, dialect); };
  if (is_keyword(text.substr(0, kSemiContinuous.size()), kSemiContinuous) &&
      ends(text.substr(kSemiContinuous.size()))) {
    return kSemiContinuous.size();
  }
  return word_length(text, ends);
}

// A number or a symbol, if one stands at the front.
std::optional<std::pair<Kind, std::size_t>> classify_non_name(std::string_view text) {
  if (const std::size_t length = number_length(text)) return {{Kind::number, length}};
  const char first = to_lower(text.front());
  if (first >= 'a' && first <= 'z') return std::nullopt;
  for (const auto& [symbol, kind] : kSymbols) {
    if (text.starts_with(symbol)) return {{kind, symbol.size()}};
  }
  return std::nullopt;
}

std::pair<Kind, std::size_t> classify(std::string_view text, LpDialect dialect) {
  if (text.empty()) return {Kind::end, 0};
  if (const auto found = classify_non_name(text)) {
    const auto [kind, length] = *found;
    const bool begins_name = dialect == LpDialect::gurobi &&
                             (kind == Kind::number || kind == Kind::times) &&
                             !ends_name(text.substr(length), dialect);
    if (!begins_name) return *found;
  }
  const std::size_t length = name_length(text, dialect);
  if (length == 0) return {Kind::other, 1};
  const bool is_value =
      is_keyword(text.substr(0, length), "inf", "infinity", "nan") || text.substr(0, length) == "∞";
  return {is_value ? Kind::number : Kind::name, length};
}

bool starts_typed_comment(std::string_view text) {
  return text.starts_with("//") ||
         (text.starts_with('#') && is_blank(at(text, text.find_first_not_of('#'))));
}

}  // namespace

LpLexer::LpLexer(std::string_view text, LpDialect dialect)
    : dialect_(dialect), rest_(trim_back(text)) {
  scan();
  token_.starts_line = true;
}

LpToken LpLexer::second() const {
  LpLexer ahead = *this;
  ahead.scan();
  return ahead.token_;
}

LpToken LpLexer::take() {
  const LpToken taken = token_;
  scan();
  return taken;
}

std::string_view LpLexer::take_label() {
  const std::string_view text(token_.text.data(), token_.text.size() + rest_.size());
  const auto ends_word = [](std::string_view rest) { return ends_name(rest, LpDialect::gurobi); };
  const std::string_view label = text.substr(0, word_length(text, ends_word));
  const std::string_view after = trim_front(text.substr(label.size()));
  if (label.empty() || !after.starts_with(':')) return text.substr(0, 0);
  rest_ = after.substr(1);
  scan();
  return label;
}

void LpLexer::scan() {
  poll_stop();
  skip_blanks_and_comments();
  const auto [kind, length] = classify(rest_, dialect_);
  token_.kind = kind;
  token_.text = take_front(rest_, length);
}

void LpLexer::skip_blanks_and_comments() {
  token_.starts_line = false;
  token_.is_indented = false;
  const bool is_typed = dialect_ == LpDialect::typed;
  while (!rest_.empty()) {
    const char c = rest_.front();
    if (is_blank(c) || (is_typed && c == ';' && is_blank(at(rest_, 1)))) {
      token_.starts_line = token_.starts_line || c == '\n';
      token_.is_indented = c != '\n';
      rest_.remove_prefix(1);
    } else if (c == '\\' || (is_typed && starts_typed_comment(rest_))) {
      take_front(rest_, rest_.find('\n'));
    } else {
      return;
    }
  }
}

}  // namespace smm
