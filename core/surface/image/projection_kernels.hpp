#pragma once

#include <cstddef>

#include "core/support/instruction_set.hpp"

namespace smm {

/// Rows of float32 that lie `stride` apart.
struct FloatRows {
  float* start;
  std::ptrdiff_t stride;

  float* operator[](int row) const { return start + row * stride; }
  FloatRows from(int row, int column) const { return {(*this)[row] + column, stride}; }
};

/// Dense linear algebra in float32, compiled for each width of vector. Each `rows` and `width` is a
/// multiple of kPadding.
struct ProjectionKernels {
  /// out = values * factor, and `squares` gains its squares. Tiny entries become zero.
  void (*narrow_row)(const double* values, double factor, int size, float* out, float* squares);
  /// Multiplies the row by `scales`, and by the factor that it returns: that which would bring it
  /// to `length` under `measures`.
  float (*scale_row)(float* row, const float* measures, const float* scales, int width,
                     float length);
  /// out = the picked entries, times `scales` and `factor`. The places rise, and then are -1 where
  /// the scales are 0. `out` may be the row itself.
  void (*pick_entries)(const float* row, const int* picked, const float* scales, float factor,
                       int width, float* out);
  /// out = matrix * x.
  void (*multiply)(FloatRows matrix, int rows, int width, const float* x, float* out);
  /// Writes their positions, and returns their number.
  int (*list_nonzeros)(const float* values, int width, int* positions);
  /// `out` gains each listed row times that row's factor.
  void (*add_rows)(FloatRows matrix, const int* listed, int count, const float* factors, int width,
                   float* out);
  /// kPadding rows of `out` gain sign * left' right, over `depth` rows of those two.
  void (*add_column_products)(FloatRows left, FloatRows right, int depth, int width, float sign,
                              FloatRows out);
  /// kPadding rows of out = left * right', over `rows` rows of `right`.
  void (*write_row_products)(FloatRows left, FloatRows right, int rows, int width, FloatRows out);
  /// Cholesky's elimination within kPadding rows that begin at their diagonal.
  void (*eliminate)(FloatRows block, int width);
};

const ProjectionKernels& projection_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
