#pragma once

#include "core/proof/lane_sum_kernels.hpp"
#include "core/proof/proof_kernels.hpp"

namespace smm {

/// The user's coefficients that are not zero, by rows and by columns. Threads may share it.
struct MatrixLines {
  explicit MatrixLines(const Matrix& matrix);

  Matrix rows;
  Matrix columns;
  /// By line: the share of its terms that bounds the round-off of its sum.
  AlignedVector row_errors;
  AlignedVector column_errors;
};

/// The checker's two passes over the matrix, for all lanes at once.
class LaneSums {
 public:
  LaneSums(int rows, int columns);

  /// The vectors are padded.
  void take(const MatrixLines& lines, const PerLane<double*>& x, const PerLane<double*>& duals);
  /// Valid until the next call.
  ProofSums of_lane(const MatrixLines& lines, int lane);

 private:
  const LaneSumKernels& kernels_ = lane_sum_kernels();
  AlignedVector scratch_;
  LaneVectors activities_;
  LaneVectors row_terms_;
  LaneVectors products_;
  LaneVectors column_terms_;
  AlignedVector row_errors_;
  AlignedVector column_errors_;
};

}  // namespace smm
