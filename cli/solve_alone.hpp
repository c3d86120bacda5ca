// Under mpirun the leader may solve alone. A signal to any other rank must still stop it.
#pragma once

#include <chrono>

#include "ranks/communicator.hpp"
#include "smm/solver.hpp"

namespace smm::cli {

/// The leader's link to the ranks that wait. Invariant: each of its exchanges meets one of theirs.
class WaitingRanks {
 public:
  explicit WaitingRanks(const Communicator& world) : world_(world) {}

  /// Makes Options::on_poll hear them too. It then refers to this object.
  void listen(Options& options);
  void dismiss() const;

 private:
  const Communicator& world_;
  std::chrono::steady_clock::time_point last_exchange_ = std::chrono::steady_clock::now();
};

/// For the other ranks. Returns once the leader has dismissed them.
void wait_for_leader(const Communicator& world);

}  // namespace smm::cli
