// When the apex start is worth its cost, and how many looks it takes.
#pragma once

#include <span>

#include "smm/problem.hpp"

namespace smm {

/// Whether the looks are likely to cost less than the steps that they save. It reads the shape and
/// a sample of the rows. `scratch` has a place for each column.
bool looks_pay(const Problem& problem, std::span<double> scratch);

/// It depends on the shape alone, so the work is known beforehand.
int looks_per_stage(const Matrix& matrix);

/// The smaller of its rows and columns.
int order_of(const Matrix& matrix);

}  // namespace smm
