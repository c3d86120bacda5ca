#pragma once

#include "smm/solver.hpp"

namespace smm::test {

struct Answer {
  Status status;
  double objective = 0.0;  ///< Where the status is optimal.
};

enum class Arithmetic { floating, exact };

/// GLPK's verdict. Every vector of bounds must be filled.
Answer glpk_answer(const Problem& problem, Arithmetic arithmetic);

}  // namespace smm::test
