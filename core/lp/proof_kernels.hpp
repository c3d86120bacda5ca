#pragma once

#include <cstddef>
#include <span>

#include "core/support/instruction_set.hpp"

namespace smm {

/// The passes of the proof checker over all rows, compiled for each width of vector.
struct ProofKernels {
  /// Writes the positions of the nonzeros, which are taken to be few, and returns their number.
  int (*list_nonzeros)(const double* values, int size, int* positions);
  /// For the listed rows of a matrix stored row after row: products = matrix' y, and
  /// terms = |matrix|' |y|. Both are padded.
  void (*multiply_transposed)(const double* matrix, int columns, std::span<const int> rows,
                              const double* y, double* products, double* terms);
  /// The largest magnitude, rounded up by at most a millionth. NaN if a value is not finite.
  double (*bound_magnitudes)(const double* values, std::size_t size);
};

const ProofKernels& proof_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
