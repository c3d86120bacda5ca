#pragma once

#include "smm/solver.hpp"

namespace smm::test {

struct Answer {
  Status status;
  double objective = 0.0;  ///< Where the status is optimal.
};

enum class Arithmetic {
  floating,
  exact,       ///< On fractions within 1e-9 of the data, so that 0.1 is a tenth.
  to_the_bit,  ///< Exact, on the doubles as they are.
};

/// GLPK's verdict. Every vector of bounds must be filled.
Answer glpk_answer(const Problem& problem, Arithmetic arithmetic);

}  // namespace smm::test
