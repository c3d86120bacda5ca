#include "unlocked.hpp"

#include <pybind11/pybind11.h>

#include <ctime>
#include <thread>
#include <utility>

namespace smm::python {
namespace {

// An interpreter that is shutting down ends a daemon thread by unwinding its stack, which would
// release Python objects without the GIL. So that thread waits here for the process to end.
[[noreturn]] void wait_for_exit() {
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

// It is read at every step, and the exact clock would cost a tenth of a small one.
std::chrono::nanoseconds rough_time() {
#ifdef CLOCK_MONOTONIC_COARSE
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
#else
  return std::chrono::steady_clock::now().time_since_epoch();
#endif
}

}  // namespace

void Unlocked::run(const std::function<void()>& work) {
  last_check_ = rough_time();
  thread_ = PyEval_SaveThread();
  std::exception_ptr own_failure;
  try {
    work();
  } catch (...) {
    own_failure = std::current_exception();
  }
  take_gil();
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  if (own_failure) std::rethrow_exception(own_failure);
}

StepCallback Unlocked::with_gil(const StepCallback& callback) {
  if (!callback) return {};
  return [this, &callback](const Progress& at) { return call([&] { return callback(at); }); };
}

bool Unlocked::is_due() const { return rough_time() - last_check_ >= kSignalInterval; }

bool Unlocked::check_signals() {
  const bool go_on = call([] {
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
    return true;
  });
  last_check_ = rough_time();
  return go_on;
}

bool Unlocked::call(const std::function<bool()>& action) {
  if (failure_) return false;
  take_gil();
  bool go_on = false;
  try {
    go_on = action();
  } catch (const std::exception&) {
    failure_ = std::current_exception();
  } catch (...) {
    wait_for_exit();
  }
  thread_ = PyEval_SaveThread();
  return go_on;
}

void Unlocked::take_gil() {
  try {
    PyEval_RestoreThread(thread_);
  } catch (...) {
    wait_for_exit();
  }
}

}  // namespace smm::python
