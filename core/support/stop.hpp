// How a long job is asked to stop, and how it says that it has.
#pragma once

#include <exception>
#include <functional>

#include "core/support/team.hpp"

namespace smm {

/// Asked often, from any thread. Once true it stays true.
using StopRequest = std::function<bool()>;

inline bool never_stop() { return false; }

/// Whether any member should stop. All get the same answer.
inline bool is_stopping(const Team& team, const StopRequest& should_stop) {
  return team.max(should_stop() ? 1.0 : 0.0) > 0.0;
}

/// Thrown by a job that has stopped on request, after it has saved what it can go on from. In a
/// team, every member throws it if one was asked.
class Stopped : public std::exception {
 public:
  const char* what() const noexcept override { return "stopped"; }
};

}  // namespace smm
