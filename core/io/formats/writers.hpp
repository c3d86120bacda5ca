#pragma once

#include <string>
#include <vector>

#include "core/io/formats/written_names.hpp"
#include "smm/problem.hpp"

namespace smm {

/// A row of the file. A row of the problem whose two sides the format cannot hold becomes two.
struct WrittenRow {
  int index;  ///< In the problem's matrix.
  std::string name;
  double lower;
  double upper;
};

/// A problem as it will be written. Invariant: each absent side or bound is infinite, and each
/// infinite one is absent.
struct Draft {
  const Problem& problem;
  std::vector<WrittenRow> rows;
  WrittenNames row_names;
  WrittenNames column_names;
  std::string objective_name;
};

/// What both formats take for no side.
inline constexpr double kNoSide = -1e30;

std::string format_mps(const Draft& draft);
std::string format_cplex_lp(const Draft& draft);

}  // namespace smm
