#pragma once

#include "core/support/instruction_set.hpp"
#include "core/support/lanes.hpp"
#include "smm/matrix.hpp"

namespace smm {

struct LaneSumKernels {
  /// For each lane, values = matrix * x and the sums of their terms, both padded. The matrix is
  /// sparse, and `scratch` has room for its padded columns in lanes.
  void (*multiply)(const Matrix& matrix, const PerLane<double*>& x, double* scratch,
                   const PerLane<double*>& values, const PerLane<double*>& terms);
  /// products = a * b, one by one.
  void (*multiply_each)(const double* a, const double* b, int padded_size, double* products);
};

const LaneSumKernels& lane_sum_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
