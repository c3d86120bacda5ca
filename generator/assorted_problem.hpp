#pragma once

#include "core/support/random.hpp"
#include "smm/problem.hpp"

namespace smm {

/// A dense problem with an optimum, put together by chance from the parts that models are made of.
/// Without such problems, a start network can fail badly on a part that it has never met.
Problem assorted_problem(int rows, int columns, Random& random);

}  // namespace smm
