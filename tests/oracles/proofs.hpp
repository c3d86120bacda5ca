// A second checker of proofs, written from the description of Result and sharing no code with the
// solver's. Its tolerances suit data of moderate size. Every vector of bounds must be filled.
#pragma once

#include <gtest/gtest.h>

#include <span>

#include "oracles/glpk.hpp"
#include "smm/solver.hpp"

namespace smm::test {

inline constexpr Guide kGuides[] = {Guide::network, Guide::exact, Guide::edge};

inline Options guided_by(Guide guide) {
  Options options;
  options.guide = guide;
  return options;
}

bool has_crossing_sides(const Problem& problem);
double objective_at(const Problem& problem, std::span<const double> x);
double row_value(const Problem& problem, int i, std::span<const double> x);

::testing::AssertionResult is_feasible(const Problem& problem, std::span<const double> x);

/// Whether the result is a verdict with a proof that holds, and has no vector that does not belong.
::testing::AssertionResult is_proven(const Problem& problem, const Result& result);

/// Whether the result is proven and has the answer's status and objective.
::testing::AssertionResult is_right(const Problem& problem, const Result& result,
                                    const Answer& answer);

}  // namespace smm::test
