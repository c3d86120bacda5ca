// The looks on a family's core. Each is one step of a primal-dual iteration, in float32.
//
// Their *point* has one number for each place. Within the wall's sides it is the wall's value.
// Beyond them the wall is active, and the excess is its multiplier in units of the step size.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/support/instruction_set.hpp"
#include "core/support/lanes.hpp"
#include "model/family/core_weights.hpp"

namespace smm {

using AlignedFloats = std::vector<float, CacheAligned<float>>;

/// What the data have for a side that is absent.
inline constexpr float kAbsentSide = 1e30F;

/// A wall is taken to be no surer than this, either way.
inline constexpr float kClearestRank = 8.0F;

/// The central tableau among a model's places, in its units.
struct LookMatrix {
  struct Entry {
    int row;
    int column;  ///< Both are places.
    float value;
  };

  LookMatrix(int row_places, int places, std::span<const Entry> entries);

  int rows;
  int size;
  /// The line of each place, as blocks of kFloatPadding numbers. A row's is over the columns.
  std::vector<int> starts;
  std::vector<int> places;  ///< Of each block's first number.
  AlignedFloats values;
};

/// One scenario's way through the looks.
struct LookTape {
  /// To go back, it must keep all looks. Otherwise `kept_looks` is 0.
  LookTape(int places, int kept_looks);

  AlignedFloats data;   ///< See DataPart.
  AlignedFloats point;  ///< The first one is given. The way back leaves the gradient by that here.
  AlignedFloats ranks;  ///< The log odds of being basic, within kClearestRank.
  AlignedFloats sides;  ///< The likelier one, -1 or 1.

  std::size_t stride;     ///< From one look's state and image to the next.
  AlignedFloats states;   ///< A column's point; a row's, less twice its activity.
  AlignedFloats images;   ///< A row's activity; a column's reduced cost.
  AlignedFloats scratch;  ///< Four numbers for each place.
};

struct CoreLookKernels {
  /// From the data and the first point to the ranks. Returns the work.
  double (*forward)(const LookMatrix& matrix, const CoreWeights& weights, LookTape& tape);
  /// Returns the cross-entropy of the sides' logits against the optimal sides, and adds its
  /// gradient.
  double (*backward)(const LookMatrix& matrix, const CoreWeights& weights,
                     std::span<const std::int8_t> sides, LookTape& tape, CoreWeights& gradient);
};

const CoreLookKernels& core_look_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
