#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

#include "smm/problem.hpp"

namespace smm {

/// The text being read, and the way to report on it. A place `at` is any view into that text, so
/// that readers need not count lines.
class Source {
 public:
  /// Keeps references to all three.
  Source(std::string_view text, std::string_view name, const ReadOptions& options)
      : text_(text), name_(name), options_(&options) {}

  std::string_view text() const { return text_; }

  /// The place where the last line that is not blank ends.
  std::string_view end() const;

  std::size_t line_of(std::string_view at) const;

  /// Throws Error("name:line: message").
  template <typename... Args>
  [[noreturn]] void fail(std::string_view at, fmt::format_string<Args...> message,
                         Args&&... args) const {
    throw_error(at, message, fmt::make_format_args(args...));
  }

  template <typename... Args>
  void warn(std::string_view at, fmt::format_string<Args...> message, Args&&... args) {
    send_warning(at, message, fmt::make_format_args(args...));
  }

  /// A copy that drops warnings, for a reading that may be thrown away.
  Source muted() const;

  /// Fails unless the caller asked for integer columns to be relaxed.
  void require_relaxed(std::string_view column) const;

 private:
  std::string locate(std::string_view at, std::string_view message) const;
  [[noreturn]] void throw_error(std::string_view at, fmt::string_view message,
                                fmt::format_args args) const;
  void send_warning(std::string_view at, fmt::string_view message, fmt::format_args args);

  std::string_view text_;
  std::string_view name_;
  const ReadOptions* options_;
  int warnings_ = 0;
  bool is_muted_ = false;
};

/// Text from a file made fit for a message: in quotes, short, and without control characters.
std::string quote(std::string_view text);

}  // namespace smm
