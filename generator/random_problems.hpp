#pragma once

#include "core/support/random.hpp"
#include "smm/problem.hpp"

// One maker per generated FamilyKind. Each problem has n variables, and is feasible and bounded.
namespace smm {

Problem dense_problem(int n, int rows, Random& random);
Problem sparse_problem(int n, int rows, Random& random);
Problem degenerate_problem(int n, int rows, Random& random);
/// Has fewer rows where no more planes of that kind can be found.
Problem authors_problem(int n, int rows, Random& random);
Problem planning_problem(int n, Random& random);
Problem network_problem(int n, Random& random);
Problem covering_problem(int n, Random& random);

}  // namespace smm
