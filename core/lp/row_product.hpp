#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "core/lp/allowance.hpp"
#include "core/lp/validation.hpp"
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

/// The sum of the magnitudes that go into that product.
inline double terms_of(const Matrix::Row& row, std::span<const double> x) {
  double sum = 0.0;
  for (std::size_t k = 0; k < row.values.size(); ++k)
    sum += std::abs(row.values[k] * x[row.column(k)]);
  return sum;
}

SMM_HOST_DEVICE inline double largest_in(const Matrix::Row& row) {
  double largest = 0.0;
  for (const double value : row.values) largest = std::max(largest, std::abs(value));
  return largest;
}

/// The point within the bounds that is nearest the origin.
inline void write_plain_start(const Problem& problem, std::span<double> x) {
  for (std::size_t j = 0; j < x.size(); ++j)
    x[j] = std::max(std::min(0.0, problem.upper[j]), problem.lower[j]);
}

/// A bound that stands for infinity moves nothing.
inline void move_within_bounds(const Problem& problem, std::span<double> x) {
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double within = std::max(std::min(x[j], problem.upper[j]), problem.lower[j]);
    x[j] = std::abs(within) < kHuge ? within : x[j];
  }
}

/// By plain sums, and so no proof.
inline bool seems_feasible(const Problem& problem, std::span<const double> x) {
  const auto is_within = [](double value, double lower, double upper) {
    return std::max(lower - value, value - upper) <= proof::kFeasibility * (1.0 + std::abs(value));
  };
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (!is_within(x[j], problem.lower[j], problem.upper[j])) return false;
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    if (!is_within(product(problem.matrix.row(i), x), problem.row_lower[i], problem.row_upper[i]))
      return false;
  }
  return true;
}

/// In the problem's own sense, with its constant.
inline double objective_value(const Problem& problem, std::span<const double> x) {
  return product({problem.cost}, x) + problem.offset;
}

}  // namespace smm
