// Lets a caller stop the reading or writing of a file, without a parameter in every function.
#pragma once

#include <chrono>
#include <cstddef>
#include <utility>

#include "core/support/stop.hpp"

namespace smm {

/// While it lives, poll_stop and check_stop on its thread ask `should_stop`, and throw Stopped if
/// that says so. Without a scope they do nothing.
class StopScope {
 public:
  using Clock = std::chrono::steady_clock;

  /// poll_stop asks at most once in `interval`.
  StopScope(StopRequest should_stop, Clock::duration interval)
      : should_stop_(std::move(should_stop)),
        interval_(interval),
        next_time_(Clock::now() + interval),
        outer_(std::exchange(current(), this)) {}
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;
  ~StopScope() { current() = outer_; }

 private:
  friend void check_stop();
  friend void poll_stop(std::size_t work);

  static constexpr std::size_t kWorkPerClockRead = 1024;

  static StopScope*& current() {
    static thread_local StopScope* scope = nullptr;
    return scope;
  }

  StopRequest should_stop_;
  Clock::duration interval_;
  Clock::time_point next_time_;
  StopScope* outer_;
  std::size_t work_ = 0;
};

/// Asks now: for use while waiting, and before what cannot be undone.
inline void check_stop() {
  // The request may run a signal handler that reads a file of its own.
  StopScope* const scope = std::exchange(StopScope::current(), nullptr);
  if (scope == nullptr) return;
  const bool must_stop = scope->should_stop_();
  StopScope::current() = scope;
  if (must_stop) throw Stopped();
  scope->next_time_ = StopScope::Clock::now() + scope->interval_;
}

/// Cheap enough for every turn of a loop. `work` counts the bytes or items of that turn.
inline void poll_stop(std::size_t work = 1) {
  StopScope* const scope = StopScope::current();
  if (scope == nullptr) return;
  scope->work_ += work;
  if (scope->work_ < StopScope::kWorkPerClockRead) return;
  scope->work_ = 0;
  if (StopScope::Clock::now() >= scope->next_time_) check_stop();
}

}  // namespace smm
