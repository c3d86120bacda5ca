#pragma once

#include "smm/matrix.hpp"

namespace smm {

/// Result::work leaves out the update, the proof and the set-up. These are their cycles: in all,
/// for each row and column, and for each entry of a sparse or a dense matrix.
struct Price {
  double of(const Matrix& matrix) const {
    return fixed + per_wall * (1.0 * matrix.rows() + matrix.columns()) +
           (matrix.is_dense() ? per_dense_entry : per_entry) *
               static_cast<double>(matrix.values().size());
  }

  double fixed;
  double per_wall;
  double per_entry;
  double per_dense_entry;
};
inline constexpr Price kSolvePrice{1500.0, 15.0, 3.0, 0.05};
inline constexpr Price kSetUpPrice{10000.0, 100.0, 20.0, 2.0};

}  // namespace smm
