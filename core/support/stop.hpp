// How a long job is asked to stop, and how it says that it has.
#pragma once

#include <exception>
#include <functional>

namespace smm {

/// Asked often, from any thread. Once true it stays true.
using StopRequest = std::function<bool()>;

inline bool never_stop() { return false; }

/// Thrown by a job that has stopped on request, after it has saved what it can go on from.
class Stopped : public std::exception {
 public:
  const char* what() const noexcept override { return "stopped"; }
};

}  // namespace smm
