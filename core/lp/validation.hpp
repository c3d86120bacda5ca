#pragma once

#include <functional>
#include <span>

#include "smm/basis.hpp"
#include "smm/problem.hpp"
#include "smm/update.hpp"

namespace smm {

/// A bound or side of this magnitude or more is infinite, as in CPLEX and HiGHS.
inline constexpr double kHuge = 1e20;
/// Of a cost or a coefficient.
inline constexpr double kLargestFinite = 1e30 * (1.0 - 1e-15);

/// Work for one of the threads, while the others begin on the values. It must not throw.
using SideTask = std::function<void()>;

/// Fills empty vectors of bounds, and throws Error for sizes that differ and values that are not
/// numbers. Returns a bound on the coefficients.
double complete_and_validate(Problem& problem, int threads = 1, const SideTask& side_task = {});

inline Problem validated(Problem problem) {
  complete_and_validate(problem);
  return problem;
}

/// Throws Error unless each span that is given fits the problem. Returns a bound on its
/// coefficients.
double validate(const Update& update, const Problem& problem);

/// Throws Error unless it has a side of -1, 0 or 1 for each row and column.
void validate(const Basis& basis, const Problem& problem);

/// Fills them with `absent` if they are empty, and else throws Error unless they are `size`
/// numbers.
void complete_bounds(std::vector<double>& bounds, std::size_t size, double absent, const char* what,
                     int threads = 1);

/// Throws Error unless `values` holds `size` numbers, all of them below 1e30 in magnitude.
/// Returns a close bound on them.
double require_finite(std::span<const double> values, std::size_t size, const char* what,
                      int threads = 1, const SideTask& side_task = {});

}  // namespace smm
