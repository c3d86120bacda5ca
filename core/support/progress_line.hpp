#pragma once

#include <chrono>
#include <string_view>

namespace smm {

/// How far a long job is, on standard error: one line that rewrites itself on a terminal, and a
/// line now and then in a log.
class ProgressLine {
 public:
  /// Of several ranks, all but one should be silent.
  explicit ProgressLine(bool is_silent);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { erase(); }

  /// Cheap enough to call at every step.
  void show(std::string_view activity, double share_done);

  /// Whether it is time for a new line of a terminal, and showing one.
  bool is_due_on_terminal() const;
  void replace(std::string_view line);
  void erase();

  /// Writes a line that stays.
  void say(std::string_view line);

  double seconds() const { return std::chrono::duration<double>(Clock::now() - began_).count(); }

 private:
  using Clock = std::chrono::steady_clock;

  bool is_silent_;
  bool on_terminal_;
  bool is_shown_ = false;
  Clock::time_point began_ = Clock::now();
  Clock::time_point last_shown_ = began_;
};

}  // namespace smm
