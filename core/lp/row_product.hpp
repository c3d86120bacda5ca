#pragma once

#include <algorithm>
#include <span>

#include "core/support/vector_kernels.hpp"
#include "smm/problem.hpp"

namespace smm {

inline double product(const Matrix::Row& row, std::span<const double> x) {
  const int size = static_cast<int>(row.values.size());
  if (row.columns == nullptr) return vector_kernels().dot(row.values.data(), x.data(), size);
  double sum = 0.0;
  for (int k = 0; k < size; ++k) sum += row.values[k] * x[row.columns[k]];
  return sum;
}

/// The point within the bounds that is nearest the origin.
inline void write_plain_start(const Problem& problem, std::span<double> x) {
  for (std::size_t j = 0; j < x.size(); ++j)
    x[j] = std::max(std::min(0.0, problem.upper[j]), problem.lower[j]);
}

/// In the problem's own sense, with its constant.
inline double objective_value(const Problem& problem, std::span<const double> x) {
  return product({problem.cost}, x) + problem.offset;
}

}  // namespace smm
