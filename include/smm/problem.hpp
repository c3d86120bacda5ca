#pragma once

#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "smm/matrix.hpp"

namespace smm {

/// No bound. An upper bound of 1e20 or more means the same, and so does a lower one of -1e20 or
/// less.
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

enum class Sense { minimize, maximize };

/// Optimise cost'x + offset with row_lower <= matrix x <= row_upper and lower <= x <= upper.
/// A Solver takes an empty vector of bounds as no bound on that side.
struct Problem {
  Sense sense = Sense::minimize;
  std::vector<double> cost;  ///< One per column.
  double offset = 0.0;       ///< The objective's constant.
  Matrix matrix;
  std::vector<double> row_lower;          ///< One per row.
  std::vector<double> row_upper;          ///< One per row.
  std::vector<double> lower;              ///< One per column.
  std::vector<double> upper;              ///< One per column.
  std::string name;                       ///< UTF-8, like all names.
  std::vector<std::string> row_names;     ///< One per row, or empty for r1, r2, ...
  std::vector<std::string> column_names;  ///< One per column, or empty for x1, x2, ...
};

struct ReadOptions {
  /// Read integer columns as continuous ones instead of refusing the file.
  bool relax = false;
  /// Receives each warning, as "file:line: text". Warnings are dropped if it is empty.
  std::function<void(const std::string&)> on_warning;
};

/// Reads an MPS or CPLEX LP file, gzipped or not, or the first file of an MTX set. The path "-"
/// is standard input. Every vector of the result is filled. Throws Error, naming file, line and
/// cause.
Problem read_problem(const std::string& path, const ReadOptions& options = {});

/// Writes MPS or CPLEX LP, as the path ends in .mps or .lp, and gzips it if .gz follows. A name
/// that the format cannot hold is changed, with a warning. Throws Error, and then leaves no file.
void write_problem(const Problem& problem, const std::string& path,
                   const std::function<void(const std::string&)>& on_warning = {});

}  // namespace smm
