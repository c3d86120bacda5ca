#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/support/random.hpp"
#include "smm/problem.hpp"

namespace smm {

inline double log_uniform(Random& random, double low, double high) {
  return std::exp(random.uniform(std::log(low), std::log(high)));
}

/// A dense problem in the making. It begins with zeros, free columns and rows without sides.
/// Invariant: `values` has the coefficients, row after row, and the matrix is still empty.
struct DenseDraft : Problem {
  DenseDraft(int row_count, int column_count)
      : rows(row_count), columns(column_count), values(std::size_t{1} * rows * columns) {
    cost.assign(columns, 0.0);
    lower.assign(columns, -kInfinity);
    upper.assign(columns, kInfinity);
    row_lower.assign(rows, -kInfinity);
    row_upper.assign(rows, kInfinity);
  }

  std::span<double> row(int i) {
    return std::span(values).subspan(std::size_t{1} * i * columns, columns);
  }
  /// Of the row's first x.size() coefficients.
  double product(int i, std::span<const double> x) {
    double sum = 0.0;
    for (std::size_t j = 0; j < x.size(); ++j) sum += row(i)[j] * x[j];
    return sum;
  }
  double length(int i) { return std::sqrt(product(i, row(i))); }

  Problem finish() {
    matrix = Matrix::dense(rows, columns, std::move(values));
    return std::move(static_cast<Problem&>(*this));
  }

  int rows;
  int columns;
  std::vector<double> values;
};

inline std::vector<double> normal_vector(std::size_t size, Random& random, double scale = 1.0) {
  std::vector<double> vector(size);
  for (double& entry : vector) entry = scale * random.normal();
  return vector;
}

}  // namespace smm
