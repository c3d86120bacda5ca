#pragma once

#include <span>

namespace smm {

/// New data for Solver::update. An empty span leaves that part as it is.
struct Update {
  std::span<const double> cost = {};
  std::span<const double> row_lower = {};
  std::span<const double> row_upper = {};
  std::span<const double> lower = {};
  std::span<const double> upper = {};
  /// All stored coefficients, in the order of Matrix::values.
  std::span<const double> matrix = {};
  /// If given, row_lower and row_upper hold only the entries of these rows. Of an index that is
  /// repeated, the last entry counts.
  std::span<const int> rows = {};
  /// Likewise for cost, lower and upper.
  std::span<const int> columns = {};
};

}  // namespace smm
