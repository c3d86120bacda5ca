// What the functions that smm_bench/native.py calls have in common. Each times itself, so that the
// cost of the call from Python counts for no solver.
#pragma once

#include <chrono>
#include <cstdint>

namespace smm::bench {

struct Outcome {
  double seconds;
  double objective;  ///< NaN where the solver has no feasible point, or a peer no optimum.
  std::int64_t steps;
  bool optimal;
};

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

}  // namespace smm::bench
