#pragma once

#include "core/support/random.hpp"
#include "oracles/proofs.hpp"

namespace smm::test {

/// A solve that a budget has stopped may have no point, but never a wrong one.
::testing::AssertionResult is_honest(const Problem& problem, const Result& result);

/// Whether a solver of a small integer problem stays right through random changes of every kind,
/// some under budgets. Counts the optima that follow another status in `recoveries`.
::testing::AssertionResult follows_changes(Solver& solver, const Problem& first, Random& random,
                                           int* recoveries = nullptr);

}  // namespace smm::test
