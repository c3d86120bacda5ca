#pragma once

#include <algorithm>

#include "smm/matrix.hpp"

namespace smm {

/// The smaller of its rows and columns.
inline int order_of(const Matrix& matrix) { return std::min(matrix.rows(), matrix.columns()); }

/// What a sparse matrix stores; for one that stores its zeros, an estimate from a few of its rows.
inline double estimate_nonzeros(const Matrix& matrix) {
  constexpr int kSampledRows = 8;
  const auto stored = static_cast<double>(matrix.values().size());
  if (!matrix.is_dense() || stored == 0.0) return stored;
  std::ptrdiff_t zeros = 0;
  for (int k = 0; k < kSampledRows; ++k) {
    const auto i = static_cast<int>((2LL * k + 1) * matrix.rows() / (2LL * kSampledRows));
    zeros += std::ranges::count(matrix.row(i).values, 0.0);
  }
  return stored * (1.0 - static_cast<double>(zeros) / (1.0 * kSampledRows * matrix.columns()));
}

}  // namespace smm
