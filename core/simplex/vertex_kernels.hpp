#pragma once

#include "core/support/arena.hpp"
#include "core/support/instruction_set.hpp"

namespace smm {

/// The best few walls to step on or off: of all those whose index has one remainder by kPadding,
/// the one of greatest merit. The best of all is among them, and finding them costs no more than
/// finding that one. A lane without a wall has merit 0.
struct alignas(64) Candidates {
  double merits[kPadding];
  double indices[kPadding];
};

/// The basic variables' values and bounds. One that is beyond a bound by more than
/// margin + relative * |value| is violated, and its merit is that distance squared over its weight.
struct BasicArrays {
  const double* values;
  const double* lower;
  const double* upper;
  const double* weights;
  double margin;
  double relative;
};

/// The move of a slot whose variable may go either way. Others have 1, -1 or 0.
inline constexpr double kEitherWay = 2.0;

/// The passes of the walks over vertices, compiled for each width of vector. Ranges are multiples
/// of kPadding. A panel is kPadding rows of a dense tableau, stored slot after slot.
struct VertexKernels {
  void (*rank_violated)(const BasicArrays& basic, int begin, int end, Candidates* best);
  /// Whether `rank_rising` would find a candidate.
  bool (*has_rising)(const double* reduced_costs, const double* moves, double threshold, int end);
  /// The merit of a slot is its reduced cost squared over its weight, where that beats `threshold`
  /// in a direction in which it can move.
  void (*rank_rising)(const double* reduced_costs, const double* moves, const double* weights,
                      double threshold, int end, Candidates* best);
  void (*merge_ranks)(const Candidates* parts, int count, Candidates* best);

  /// out = values * scales * the power of two that brings that nearest to length 1, which is
  /// returned. `scales` and `out` are padded.
  double (*scale_row)(const double* values, const double* scales, int size, double* out);
  /// The position of the largest |value| * weight, or -1 if that is not above `least`.
  int (*largest_among)(const double* values, const double* weights, int padded_size, double least);
  /// In each panel, row i becomes itself, with `slot` made zero, plus column[i] * new_row; but the
  /// row `row` becomes new_row. weights[i] is then 1 plus the squares of row i.
  void (*pivot_panels)(double* panels, int count, int slots, int row, int slot,
                       const double* column, const double* new_row, double* weights);
  /// The same within the pivot's own panel, and without the weights.
  void (*pivot_in_panel)(double* panel, int slots, int row, int slot, const double* new_row);
  /// Each of `count` panels gains, for each source, its kPadding factors times that row of the
  /// tableau. A source is the address of the row's first entry.
  void (*add_rows_to_panels)(double* panels, int count, int slots, const double* factors,
                             const double* const* sources, int source_count);
  void (*weigh_panels)(const double* panels, int count, int slots, double* weights);
  /// out = the panels times a vector by slot, and the transpose times one by row.
  void (*multiply_panels)(const double* panels, int count, int slots, const double* by_slot,
                          double* out);
  void (*multiply_transposed)(const double* panels, int count, int slots, const double* by_row,
                              double* out);
};

const VertexKernels& vertex_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
