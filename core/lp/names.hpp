#pragma once

#include <string>

#include "smm/problem.hpp"

namespace smm {

inline std::string row_name(const Problem& problem, int row) {
  return problem.row_names.empty() ? "r" + std::to_string(row + 1) : problem.row_names[row];
}

inline std::string column_name(const Problem& problem, int column) {
  return problem.column_names.empty() ? "x" + std::to_string(column + 1)
                                      : problem.column_names[column];
}

}  // namespace smm
