#pragma once

#include <atomic>
#include <functional>
#include <thread>

#include "core/support/budget.hpp"

namespace smm {

/// Shares the tasks of one call among its threads, and stops them all at its limit.
class TaskRunner final : public Observer {
 public:
  /// For the three, see BatchOptions. The clock starts now.
  TaskRunner(int threads, double time_limit, std::function<bool(std::size_t)> on_poll);

  int threads() const { return threads_; }

  /// Calls task(k, thread) for each k below the count, unless it is stopped. Of the tasks that
  /// throw, the first one's exception is passed on.
  void run(std::size_t count, const std::function<void(std::size_t, int)>& task);

  /// Any thread may call these.
  bool goes_on();
  void note_finished(std::size_t count = 1) {
    finished_.fetch_add(count, std::memory_order_relaxed);
  }
  /// One that hears the limits of the call.
  Budget budget();

  bool is_stopped() const { return is_stopped_.load(std::memory_order_relaxed); }
  Status reason() const { return is_late_ ? Status::time_limit : Status::interrupted; }

  bool poll(const Steps& /*steps*/) override { return goes_on(); }
  bool see(const Steps& /*steps*/, const WalkPoint& /*point*/) override { return goes_on(); }

 private:
  int threads_;
  double time_limit_;
  std::function<bool(std::size_t)> on_poll_;
  std::thread::id caller_ = std::this_thread::get_id();
  Budget::Clock::time_point start_ = Budget::Clock::now();
  std::atomic<bool> is_stopped_ = false;
  std::atomic<bool> is_late_ = false;
  alignas(64) std::atomic<std::size_t> finished_ = 0;  // Not beside what every step reads.
};

/// Adds the time since the last call to one of several sums.
class Stopwatch {
 public:
  void add_to(double& seconds) {
    const Budget::Clock::time_point now = Budget::Clock::now();
    seconds += std::chrono::duration<double>(now - std::exchange(last_, now)).count();
  }

 private:
  Budget::Clock::time_point last_ = Budget::Clock::now();
};

}  // namespace smm
