// What the primal and the dual step between vertices share.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/lp/sparse_lines.hpp"
#include "core/simplex/tolerances.hpp"

namespace smm {

/// How an attempt at a step has ended.
enum class Outcome {
  moved,
  stayed,   ///< A step of length zero.
  endless,  ///< Nothing stops it: the dual walk has shown infeasibility, the primal one a ray.
  again,    ///< No step: a weight or the factorisation had to be mended first.
  lost,     ///< No step: even a fresh factorisation gives no pivot that can be trusted.
};

inline double entry_at(const Line& line, int index) {
  if (line.columns == nullptr) return line.values[index];
  const int* end = line.columns + line.values.size();
  const int* found = std::find(line.columns, end, index);
  return found == end ? 0.0 : line.values[found - line.columns];
}

/// The tableau's row and its column each give the pivot. How far they differ shows the drift.
inline bool pivots_agree(double from_row, double from_column) {
  return std::abs(from_row - from_column) <= kTableauAgreement * std::abs(from_column);
}

}  // namespace smm
