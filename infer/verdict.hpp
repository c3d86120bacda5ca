#pragma once

#include "smm/solver.hpp"

namespace smm {

inline bool is_verdict(Status status) {
  return status == Status::optimal || status == Status::infeasible || status == Status::unbounded;
}

}  // namespace smm
