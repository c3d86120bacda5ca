#include "core/support/progress_line.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <string>

namespace smm {
namespace {

constexpr std::chrono::milliseconds kTerminalInterval{200};
constexpr std::chrono::milliseconds kLogInterval{10'000};

}  // namespace

ProgressLine::ProgressLine(bool is_silent)
    : is_silent_(is_silent), on_terminal_(isatty(STDERR_FILENO) != 0) {}

void ProgressLine::show(std::string_view activity, double share_done) {
  const Clock::time_point now = Clock::now();
  if (is_silent_ || now - last_shown_ < (on_terminal_ ? kTerminalInterval : kLogInterval)) return;
  const std::string line =
      fmt::format("{}: {:.0f}% after {:.0f} s", activity, 100.0 * share_done, seconds());
  on_terminal_ ? replace(line) : say(line);
}

bool ProgressLine::is_due_on_terminal() const {
  return on_terminal_ && !is_silent_ && Clock::now() - last_shown_ >= kTerminalInterval;
}

void ProgressLine::replace(std::string_view line) {
  erase();
  // A line that wraps could not be erased, so the terminal is to cut it.
  std::fputs(fmt::format("\033[?7l{}\033[?7h", line).c_str(), stderr);
  is_shown_ = true;
  last_shown_ = Clock::now();
}

void ProgressLine::say(std::string_view line) {
  if (is_silent_) return;
  erase();
  std::fputs(fmt::format("{}\n", line).c_str(), stderr);
  last_shown_ = Clock::now();
}

void ProgressLine::erase() {
  if (is_shown_) std::fputs("\r\033[K", stderr);
  is_shown_ = false;
}

}  // namespace smm
