#pragma once

#include <cstddef>

#include "core/support/instruction_set.hpp"

namespace smm {

/// Rows of a matrix, given by address, each with a factor.
struct Terms {
  double** rows = nullptr;
  double* factors = nullptr;
  int count = 0;
};

/// Which values are near their sides: those within `distance`, or beyond; or, as the rates along a
/// ray, those that move towards a side.
struct Reach {
  double distance;
  bool is_ray;
};

/// Basic linear algebra, compiled for each width of vector. A size called `padded_size` must be a
/// multiple of kPadding; the others may be anything.
struct VectorKernels {
  double (*dot)(const double* a, const double* b, int size);
  /// y += factor * x.
  void (*add_scaled)(double* y, double factor, const double* x, int size);
  /// The same, but y stops at its bounds. Returns the square of its move.
  double (*add_scaled_within)(double* y, double factor, const double* x, const double* lower,
                              const double* upper, int size);
  /// out = matrix * x, for a matrix stored row after row. Its values must be finite.
  void (*multiply)(const double* matrix, int rows, int columns, const double* x, double* out);
  /// The same for a matrix beyond the cache: it prefetches the values `ahead` of those it reads.
  void (*multiply_reading_ahead)(const double* matrix, int rows, int columns, const double* x,
                                 double* out, std::size_t ahead);
  /// Whether no value is NaN or has a magnitude above the limit.
  bool (*all_within)(const double* values, std::size_t size, double limit);
  /// Appends `first` plus the position of each value that is near or not finite; returns the end.
  int* (*list_near)(const double* values, const double* lower, const double* upper, int size,
                    const Reach& reach, int first, int* list);
  /// Writes the positions of the nonzeros and returns their number.
  int (*list_nonzeros)(const double* values, int padded_size, int* positions);
  /// out = the sum of the terms, from `begin` to `padded_end`.
  void (*combine)(const Terms& terms, int begin, int padded_end, double* out);
  /// The power of two that brings a vector with this sum of squares nearest to length 1.
  double (*unit_scale)(double squares);
  double (*largest_magnitude)(const double* values, int padded_size);
  /// The largest magnitude, rounded up by at most a millionth. NaN if a value is not finite.
  double (*bound_magnitudes)(const double* values, std::size_t size);
};

const VectorKernels& vector_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
