#pragma once

#include <vector>

#include "core/proof/lane_sums.hpp"
#include "core/simplex/family/central_basis.hpp"

namespace smm {

/// What all cores on one central basis have in common. Threads share it.
struct Centre {
  CentralBasis basis;
  MatrixLines lines;
  /// Of the typical scenario, as Reduction::write_slacks has them.
  std::vector<double> slacks = {};
};

}  // namespace smm
