#pragma once

#include "core/support/instruction_set.hpp"

namespace smm {

/// Each wall's value at the point and the two sides that can stop a ray.
struct WallArrays {
  const double* values;
  const double* lower;
  const double* upper;
  double overshoot;  ///< Added to every slack, so that among ties the squarest hit wins.
  double min_rate;   ///< A wall that is approached more slowly is taken as parallel.
};

/// The wall with the greatest nearness, rate / (slack + overshoot). Nearness 0 means none.
struct Nearest {
  double nearness = 0.0;
  int wall = -1;
};

/// What lies along one arm.
struct ArmScan {
  double nearest = 0.0;  ///< The greatest nearness: one over the distance to the first wall.
  double squared_nearness = 0.0;  ///< The sum of the squared nearnesses of all walls ahead.
  double squared_rates = 0.0;     ///< The sum of the squared rates of all walls.
};

/// The passes over the rows, compiled for each width of vector. Ranges are multiples of kPadding.
/// A dense matrix is kept in panels of kPadding rows, each stored column after column.
struct WallKernels {
  /// Copies rows, stored one after another, into panels; the last panel is filled with zeros.
  void (*fill_panels)(const double* matrix, int rows, int columns, double* panels);
  /// Multiplies the columns by their scales and each row by the power of two that brings its norm
  /// nearest to 1. Adds each column's squares to its kPadding values in `column_squares`.
  void (*scale_panels)(double* panels, int padded_rows, int columns, const double* column_scales,
                       double* row_scales, double* column_squares);
  /// For each of `count` arrays: array[offset + i] = row i times the array's first values.
  void (*multiply_panels)(const double* panels, int columns, int begin, int end,
                          double* const* arrays, int count, int offset);
  /// The ratio test.
  Nearest (*nearest_wall)(const WallArrays& walls, const double* rates, int begin, int end);
  /// Adds what each of `count` arms meets in the range to its scan.
  void (*scan)(const WallArrays& walls, double* const* rates, int count, int begin, int end,
               ArmScan* scans);
  /// Lists the walls whose slack is below margin + relative * |value|; returns their number.
  int (*list_close)(const WallArrays& walls, double margin, double relative, int begin, int end,
                    int* list);
  /// scaled = bounds * scales, with `absent` where a bound's magnitude is at least `limit`.
  void (*scale_bounds)(const double* bounds, const double* scales, int size, double limit,
                       double absent, double* scaled);
};

const WallKernels& wall_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
