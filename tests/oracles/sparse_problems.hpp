#pragma once

#include "core/support/random.hpp"
#include "smm/problem.hpp"

namespace smm::test {

/// It has an optimum, and all that troubles an interior point: free and fixed columns, ranges,
/// dependent equalities, dense columns, a dense row, and integer data with many ties.
Problem awkward_sparse_problem(int rows, int columns, Random& random);

}  // namespace smm::test
