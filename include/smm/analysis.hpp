// What a Solver can say about its answer: why there is none, and how firm it is.
#pragma once

#include <cstdint>
#include <vector>

#include "smm/status.hpp"

namespace smm {

/// Rows and bounds that no point meets together. Empty unless the status is infeasible.
struct Conflict {
  Status status = {};  ///< Of the problem.
  /// Rising indices. They clash given all bounds, and no longer without any one of these rows.
  std::vector<int> rows;
  /// Rising indices. The rows clash with these columns' bounds alone, and with no fewer of them.
  std::vector<int> columns;
  /// For each of those, the side that takes part: -1 the lower, 1 the upper, 0 if the two cross.
  std::vector<std::int8_t> row_sides;
  std::vector<std::int8_t> column_sides;
  /// False if the search was cut short or inaccurate. They still clash, but fewer might.
  bool is_irreducible = false;
};

/// How far each number can go, while all others stay, with the same optimal basis. Within a cost's
/// range x stays optimal; within a side's range the duals do. At a degenerate optimum they may
/// hold beyond it too, on another basis.
struct Ranging {
  std::vector<double> cost_lower;  ///< One per column.
  std::vector<double> cost_upper;  ///< One per column.
  /// One per row: of the side that it rests on, else of the nearer one; of an equality, of both.
  std::vector<double> side_lower;
  std::vector<double> side_upper;
};

}  // namespace smm
