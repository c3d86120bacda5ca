#pragma once

#include <memory>

#include "ranks/communicator.hpp"

namespace smm {

/// This process's part in an MPI job, from the start of main to its end. Where detect_launch
/// finds no rank, or in a build without MPI, the world is the process alone.
///
///     Session session(2);
///     try {
///       session.guard([&] { work(session.world()); });
///     } catch (const std::exception& error) {
///       report(error);  // One rank gets here, however many have failed.
///       return 2;
///     }
class Session {
 public:
  /// `failure_status` is the job's exit status if a rank fails.
  explicit Session(int failure_status);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  /// Waits for the other ranks or, after a failure that they do not share, ends them.
  ~Session();

  const Communicator& world() const;
  /// Whether MPI tolerates threads beside the one that calls it.
  bool allows_threads() const { return allows_threads_; }

  /// Calls `work`. Of all the ranks where it throws, the exception passes on one; the others end
  /// here without a word.
  template <typename Work>
  auto guard(const Work& work) {
    try {
      return work();
    } catch (...) {
      end_unless_speaker();
      throw;
    }
  }

 private:
  class Job;

  void end_unless_speaker();

  std::unique_ptr<Job> job_;  // Null for a process alone.
  bool allows_threads_ = true;
};

}  // namespace smm
