#pragma once

#include "core/support/vector_kernels.hpp"

namespace smm {

/// The passes over the matrix of arms, compiled for each width of vector.
struct ArmKernels {
  /// row -= factor * change for each term, skipping where `change` is zero. If `overlap` is given,
  /// it gets the sum of factor * row, from before, wherever `change` is not zero.
  /// `blocks` is scratch for padded_size ints.
  void (*subtract_outer)(const Terms& terms, const double* change, int begin, int padded_end,
                         double* overlap, int* blocks);
  /// out[r] = the product of the first `size` values of rows[r] and of `vector`.
  void (*row_products)(double* const* rows, int count, const double* vector, int size, double* out);
  /// Zeroes each value whose square is below threshold * its squared length.
  void (*drop_noise)(double* values, const double* squared_lengths, double threshold,
                     int padded_size);
  /// The squared lengths of the arms after arm -= change * v, given overlap = arm'v (null for zero)
  /// and v'v. `peaks` keeps the largest term that went into each. Returns whether some length has
  /// fallen below `cancellation` times its peak.
  bool (*update_lengths)(double* squared_lengths, double* peaks, const double* change,
                         const double* overlap, double squared_norm, double cancellation,
                         int padded_size);
  /// scores = the squared slope of each unit arm where it rises and exceeds the threshold, else 0.
  /// Returns how many rise, and sets `steepest` to the best.
  int (*score_arms)(const double* slopes, const double* senses, const double* squared_lengths,
                    double threshold, int padded_size, double* scores, int* steepest);
  /// The position of the largest of non-negative values.
  int (*position_of_largest)(const double* values, int padded_size);
};

const ArmKernels& arm_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
