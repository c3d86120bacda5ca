#pragma once

#include <vector>

#include "core/support/lanes.hpp"

namespace smm {

/// Sparse vectors, each a list of those aligned blocks of kPadding numbers that are not all zero. A
/// block costs a vector unit no more than a single number, so this suits dense and sparse alike.
struct BlockLines {
  int lines() const { return static_cast<int>(starts.size()) - 1; }
  int blocks() const { return starts.back(); }

  std::vector<int> starts{0};  ///< Of each line's blocks.
  std::vector<int> places;     ///< By block: the index of its first number.
  AlignedVector values;
};

}  // namespace smm
