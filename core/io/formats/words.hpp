#pragma once

#include <algorithm>
#include <string_view>

// Cutting text into lines and words. Unlike <cctype>, none of it depends on the locale.

#include "core/support/stop_scope.hpp"

namespace smm {

inline bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

inline std::string_view trim_front(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  return text;
}

inline std::string_view trim_back(std::string_view text) {
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

inline std::string_view trim(std::string_view text) { return trim_back(trim_front(text)); }

/// Removes the first `count` bytes from the text and returns them.
inline std::string_view take_front(std::string_view& text, std::size_t count) {
  const std::string_view front = text.substr(0, count);
  text.remove_prefix(front.size());
  return front;
}

inline std::string_view take_line(std::string_view& text) {
  poll_stop();
  const std::string_view line = take_front(text, text.find('\n'));
  take_front(text, 1);
  return line;
}

/// Empty once only blanks are left.
inline std::string_view take_word(std::string_view& text) {
  text = trim_front(text);
  std::size_t length = 0;
  while (length < text.size() && !is_blank(text[length])) ++length;
  return take_front(text, length);
}

/// The length of "(...)", "[...]" or "{...}" at the front, if it closes before any blank; else 0.
/// Modelling tools put an index there as it is, whatever it holds.
inline std::size_t bracketed_length(std::string_view text) {
  constexpr std::size_t kLongest = 1024;  // Keeps reading linear where brackets never close.
  const char open = text.front();
  if (open != '(' && open != '[' && open != '{') return 0;
  const char close = open == '(' ? ')' : open == '[' ? ']' : '}';
  int depth = 0;
  for (std::size_t k = 0; k < std::min(text.size(), kLongest) && !is_blank(text[k]); ++k) {
    if (text[k] == open) ++depth;
    if (text[k] == close && --depth == 0) return k + 1;
  }
  return 0;
}

/// Whether the word is one of the lower-case keywords, in any case.
template <typename... Keywords>
bool is_keyword(std::string_view word, const Keywords&... keywords) {
  const auto matches = [word](std::string_view keyword) {
    return word.size() == keyword.size() &&
           std::equal(word.begin(), word.end(), keyword.begin(),
                      [](char a, char b) { return to_lower(a) == b; });
  };
  return (matches(keywords) || ...);
}

inline bool means_minimize(std::string_view word) {
  return is_keyword(word, "min", "minimize", "minimise", "minimum");
}

inline bool means_maximize(std::string_view word) {
  return is_keyword(word, "max", "maximize", "maximise", "maximum");
}

}  // namespace smm
