#include "infer/batch/task_runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>

#include "core/support/fork_safety.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// Tasks are drawn in order and never dropped for another's failure, so the first failure does not
// depend on the threads.
class TaskQueue {
 public:
  TaskQueue(std::size_t count, TaskRunner& runner) : end_(count), runner_(runner) {}

  void work(const std::function<void(std::size_t, int)>& task, int thread) {
    for (std::size_t k = next_++; k < end_; k = next_++) {
      guard(k, [&] {
        if (runner_.goes_on()) task(k, thread);
      });
      if (runner_.is_stopped()) break;
    }
    const std::lock_guard lock(mutex_);
    ++idle_;
    has_idle_.notify_one();
  }

  // Only the calling thread may poll, so it must not sleep in a barrier while others work.
  void wait_for(int threads) {
    constexpr std::chrono::milliseconds kPollInterval{5};
    const auto are_all_idle = [&] { return idle_ == threads; };
    for (std::unique_lock lock(mutex_); !has_idle_.wait_for(lock, kPollInterval, are_all_idle);
         lock.lock()) {
      lock.unlock();
      guard(0, [&] { runner_.goes_on(); });
    }
  }

  void throw_any_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  template <typename Work>
  void guard(std::size_t k, const Work& work) {
    try {
      work();
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (failure_ && k >= end_) return;
      failure_ = std::current_exception();
      end_ = k;
    }
  }

  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::size_t> end_;
  TaskRunner& runner_;
  std::mutex mutex_;
  std::condition_variable has_idle_;
  int idle_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

TaskRunner::TaskRunner(int threads, double time_limit, std::function<bool(std::size_t)> on_poll)
    : threads_(threads), time_limit_(time_limit), on_poll_(std::move(on_poll)) {
  if (threads < 1) throw Error(fmt::format("threads must be 1 or more, not {}", threads));
  if (!(time_limit >= 0.0))
    throw Error(fmt::format("the time limit must be 0 or more, not {}", time_limit));
}

void TaskRunner::run(std::size_t count, const std::function<void(std::size_t, int)>& task) {
  const int threads = static_cast<int>(std::min<std::size_t>(threads_, count));
  if (threads <= 1) {
    for (std::size_t k = 0; k < count && goes_on(); ++k) task(k, 0);
    return;
  }
  TaskQueue queue(count, *this);
#pragma omp parallel num_threads(threads)
  {
    queue.work(task, omp_get_thread_num());
    if (omp_get_thread_num() == 0) queue.wait_for(omp_get_num_threads());
  }
  queue.throw_any_failure();
}

bool TaskRunner::goes_on() {
  if (is_stopped()) return false;
  const auto seconds = [&] {
    return std::chrono::duration<double>(Budget::Clock::now() - start_).count();
  };
  if (time_limit_ < kInfinity && seconds() >= time_limit_) is_stopped_ = is_late_ = true;
  try {
    if (on_poll_ && std::this_thread::get_id() == caller_ && !on_poll_(finished_))
      is_stopped_ = true;
  } catch (...) {
    is_stopped_ = true;
    throw;
  }
  return !is_stopped();
}

Budget TaskRunner::budget() {
  Budget budget;
  budget.begin(start_, {.observer = this});
  return budget;
}

}  // namespace smm
