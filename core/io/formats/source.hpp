#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <vector>

namespace smm {

/// The text being read, and the way to report on it. A place `at` is any view into that text, so
/// that readers need not count lines.
class Source {
 public:
  /// Keeps both views. `relax` is as in ReadOptions.
  Source(std::string_view text, std::string_view name, bool relax = false)
      : text_(text), name_(name), relax_(relax) {}

  /// One of several files that make a problem. Its warnings go to `whole`.
  Source(std::string_view text, std::string_view name, Source& whole)
      : text_(text), name_(name), relax_(whole.relax_), whole_(&whole) {}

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
    add_warning(at, message, fmt::make_format_args(args...));
  }

  /// Only at the first place that has this message.
  void warn_once(std::string_view at, std::string_view message);

  /// They are collected, not sent, because a reading may be thrown away.
  const std::vector<std::string>& warnings() const { return warnings_; }
  void clear_warnings() { warnings_.clear(); }

  /// Fails unless the caller asked for integer columns to be relaxed.
  void require_relaxed(std::string_view column) const;

 private:
  std::string locate(std::string_view at, std::string_view message) const;
  [[noreturn]] void throw_error(std::string_view at, fmt::string_view message,
                                fmt::format_args args) const;
  void add_warning(std::string_view at, fmt::string_view message, fmt::format_args args);
  std::vector<std::string>& collected() {
    return whole_ != nullptr ? whole_->warnings_ : warnings_;
  }

  std::string_view text_;
  std::string_view name_;
  bool relax_;
  Source* whole_ = nullptr;
  std::vector<std::string> warnings_;
};

/// Text from a file made fit for a message: in quotes, short, and without control characters.
std::string quote(std::string_view text);

}  // namespace smm
