#include "unlocked.hpp"

#include <pybind11/pybind11.h>

#include <thread>
#include <utility>

namespace smm::python {
namespace {

// An interpreter that is shutting down ends a daemon thread by unwinding its stack, which would
// release Python objects without the GIL. So that thread waits here for the process to end.
[[noreturn]] void wait_for_exit() {
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

}  // namespace

void Unlocked::run(const std::function<void()>& work) {
  last_check_ = std::chrono::steady_clock::now();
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

bool Unlocked::poll() {
  return std::chrono::steady_clock::now() - last_check_ < kSignalInterval || check_signals();
}

bool Unlocked::check_signals() {
  const bool go_on = call([] {
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
    return true;
  });
  last_check_ = std::chrono::steady_clock::now();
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
