// Problems with more or fewer rows and columns. Each function takes a complete problem, and throws
// Error for arguments that do not fit it.
#pragma once

#include <span>
#include <vector>

#include "smm/problem.hpp"

namespace smm {

/// For each row or column, whether it stays.
using Kept = std::vector<char>;

/// Each index must lie below `count`, and come once. `noun` is for messages.
Kept all_but(std::span<const int> indices, int count, const char* noun);

/// An empty vector stays empty.
template <typename T>
std::vector<T> kept_of(const std::vector<T>& values, const Kept& kept) {
  std::vector<T> rest;
  rest.reserve(values.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (kept[k] != 0) rest.push_back(values[k]);
  }
  return rest;
}

Problem part_of(const Problem& problem, const Kept& rows, const Kept& columns);

Problem with_rows(const Problem& problem, const Matrix& matrix, std::span<const double> row_lower,
                  std::span<const double> row_upper);

Problem with_columns(const Problem& problem, std::span<const double> cost, const Matrix& matrix,
                     std::span<const double> lower, std::span<const double> upper);

Problem with_matrix(const Problem& problem, Matrix matrix);

}  // namespace smm
