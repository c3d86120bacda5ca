#pragma once

#include <Python.h>

#include <chrono>
#include <exception>
#include <functional>

#include "smm/solver.hpp"

namespace smm::python {

using StepCallback = std::function<bool(const Progress&)>;

/// How long Ctrl-C may go unnoticed. Each look must wait for the GIL.
inline constexpr std::chrono::milliseconds kSignalInterval{50};

/// Runs work without the GIL, and lets that work return to Python for signals and callbacks.
/// An exception from Python stops the work in good order, and is raised once it has ended.
class Unlocked {
 public:
  void run(const std::function<void()>& work);

  /// A callback for the work to call, on the same thread; empty if the given one is. That one is
  /// called with the GIL, and must outlive the work.
  StepCallback with_gil(const StepCallback& callback);
  /// For the work to call likewise. False means stop. `poll` looks only now and then.
  bool poll() { return !is_due() || check_signals(); }
  bool is_due() const;
  bool check_signals();
  /// Runs the action with the GIL.
  bool call(const std::function<bool()>& action);

 private:
  void take_gil();

  PyThreadState* thread_ = nullptr;
  std::exception_ptr failure_;
  std::chrono::nanoseconds last_check_{};
};

}  // namespace smm::python
