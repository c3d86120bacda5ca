#pragma once

#include <cstdint>
#include <string_view>

namespace smm {

/// The first three are said only after their proof has been checked against the original problem.
enum class Status {
  optimal,
  infeasible,
  unbounded,
  stalled,      ///< The guide made no progress and Options::fallback is off.
  inaccurate,   ///< The walk ended, but its proof failed the check even after refinement.
  time_limit,   ///< Options::time_limit ran out.
  step_limit,   ///< Options::step_limit ran out.
  interrupted,  ///< Options::on_step or on_poll returned false.
};

/// The enumerator's name, as in the JSON of `smm solve`.
std::string_view to_string(Status status);

/// Whether it is one of the three that are proven.
inline bool is_verdict(Status status) {
  return status == Status::optimal || status == Status::infeasible || status == Status::unbounded;
}

/// Counts of ray steps, those of length zero too, in one call of Solver::solve.
struct Steps {
  std::int64_t total = 0;
  std::int64_t feasibility = 0;  ///< Of the total, those taken to find a feasible point.
  std::int64_t fallback = 0;     ///< Of the total, those that the guide did not choose.
};

}  // namespace smm
