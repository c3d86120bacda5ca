#pragma once

#include <Python.h>

#include <chrono>
#include <exception>
#include <functional>

#include "smm/solver.hpp"

namespace smm::python {

using StepCallback = std::function<bool(const Progress&)>;

/// How long Ctrl-C may go unnoticed. Each look must wait for the GIL.
inline constexpr std::chrono::milliseconds kSignalInterval{100};

/// Runs work without the GIL, and lets that work return to Python for signals and callbacks.
/// An exception from Python stops the work in good order, and is raised once it has ended.
class Unlocked {
 public:
  /// `callback` may be empty; on_step calls it with the GIL.
  void run(const std::function<void()>& work, const StepCallback& callback = {});

  /// For the work to call, on the same thread. False means stop.
  bool on_step(const Progress& progress);
  bool check_signals();

 private:
  bool with_gil(const std::function<bool()>& action);
  void take_gil();

  PyThreadState* thread_ = nullptr;
  const StepCallback* callback_ = nullptr;
  std::exception_ptr failure_;
  std::chrono::steady_clock::time_point last_check_;
};

}  // namespace smm::python
