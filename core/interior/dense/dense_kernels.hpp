// Eigen's dense products, on matrices that are stored by columns.
#pragma once

#include <cstddef>

#include "core/support/instruction_set.hpp"

namespace smm {

struct DenseBlock {
  double* column(std::ptrdiff_t j) const { return values + j * stride; }
  DenseBlock part(int row, int first_column, int height, int width) const {
    return {column(first_column) + row, height, width, stride};
  }

  double* values;
  int rows;
  int columns;
  std::ptrdiff_t stride;
};

struct DenseKernels {
  /// c += factor * a * b'
  void (*add_product)(double factor, const DenseBlock& a, const DenseBlock& b, const DenseBlock& c);
  /// y -= a * x, and y -= a' * x
  void (*subtract_columns)(const DenseBlock& a, const double* x, double* y);
  void (*subtract_dots)(const DenseBlock& a, const double* x, double* y);
};

/// Each is defined by a compilation of its own of the same source.
const DenseKernels* baseline_dense_kernels();
const DenseKernels* avx2_dense_kernels();
const DenseKernels* avx512_dense_kernels();

inline const DenseKernels& dense_kernels(InstructionSet set = widest_instruction_set()) {
#ifdef __x86_64__
  return kernels_for(set, baseline_dense_kernels, avx2_dense_kernels, avx512_dense_kernels);
#else
  return kernels_for<DenseKernels>(set, baseline_dense_kernels, nullptr, nullptr);
#endif
}

}  // namespace smm
