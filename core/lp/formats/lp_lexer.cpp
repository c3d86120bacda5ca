#include "core/lp/formats/lp_lexer.hpp"

#include <array>
#include <utility>

#include "core/lp/formats/words.hpp"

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

bool ends_name(std::string_view text) {
  switch (text.front()) {
    case '+':
    case '-':
    case '<':
    case '>':
    case '=':
    case ':':
    case '*':
    case '^':
    case '\\':
      return true;
    case ',':
    case ';':
      return is_blank(at(text, 1));
    default:
      return static_cast<unsigned char>(text.front()) <= ' ' || text.starts_with("≤") ||
             text.starts_with("≥") || text.starts_with("×");
  }
}

std::size_t name_length(std::string_view text) {
  if (text.starts_with('[') || text.starts_with(']')) return 0;
  if (is_keyword(text.substr(0, kSemiContinuous.size()), kSemiContinuous)) {
    return kSemiContinuous.size();
  }
  std::size_t length = 0;
  while (length < text.size() && !ends_name(text.substr(length))) ++length;
  return length;
}

std::pair<Kind, std::size_t> classify(std::string_view text) {
  if (text.empty()) return {Kind::end, 0};
  if (const std::size_t length = number_length(text)) return {Kind::number, length};
  const char first = to_lower(text.front());
  if (first < 'a' || first > 'z') {
    for (const auto& [symbol, kind] : kSymbols) {
      if (text.starts_with(symbol)) return {kind, symbol.size()};
    }
  }
  const std::size_t length = name_length(text);
  if (length == 0) return {Kind::other, 1};
  const bool is_value =
      is_keyword(text.substr(0, length), "inf", "infinity", "nan") || text.substr(0, length) == "∞";
  return {is_value ? Kind::number : Kind::name, length};
}

bool starts_comment(std::string_view text) {
  return text.starts_with('\\') || text.starts_with("//") ||
         (text.starts_with('#') && (is_blank(at(text, 1)) || at(text, 1) == '#'));
}

}  // namespace

LpLexer::LpLexer(std::string_view text) : rest_(trim_back(text)) {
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
  const std::string_view label = text.substr(0, text.find_first_of(" \t\n:<>=\\"));
  const std::string_view after = trim_front(text.substr(label.size()));
  if (label.empty() || !after.starts_with(':')) return text.substr(0, 0);
  rest_ = after.substr(1);
  scan();
  return label;
}

void LpLexer::scan() {
  skip_blanks_and_comments();
  const auto [kind, length] = classify(rest_);
  token_.kind = kind;
  token_.text = take_front(rest_, length);
}

void LpLexer::skip_blanks_and_comments() {
  token_.starts_line = false;
  token_.is_indented = false;
  while (!rest_.empty()) {
    const char c = rest_.front();
    if (is_blank(c) || (c == ';' && is_blank(at(rest_, 1)))) {  // People end statements with ";".
      token_.starts_line = token_.starts_line || c == '\n';
      token_.is_indented = c != '\n';
      rest_.remove_prefix(1);
    } else if (starts_comment(rest_)) {
      take_front(rest_, rest_.find('\n'));
    } else {
      return;
    }
  }
}

}  // namespace smm
