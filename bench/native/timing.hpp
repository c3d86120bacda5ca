// What the functions that smm_bench/native.py calls have in common. Each times itself, so that the
// cost of the call from Python counts for no solver.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>

namespace smm::bench {

/// New members go last: the module of an earlier build fills only those that it knows.
struct Outcome {
  double seconds;
  double objective;  ///< NaN where the solver has no feasible point, or a peer no optimum.
  std::int64_t steps;
  bool optimal;
  std::int64_t fallback = 0;
  std::array<char, 16> status{};  ///< As in smm's JSON, or "refused". Peers may leave it empty.
};

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace smm::bench
