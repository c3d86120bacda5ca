#pragma once

#include <bit>
#include <cstdint>

#include "core/simplex/vertex_kernels.hpp"
#include "core/support/arena.hpp"
#include "core/support/instruction_set.hpp"

namespace smm {

inline constexpr int kSmallColumns = 24;
/// A power of two: a merit or a ratio carries its index in so many of its last bits, so that the
/// best is found without a second array.
inline constexpr int kSmallWalls = 128;

inline int tag_of(double tagged) {
  return static_cast<int>(std::bit_cast<std::uint64_t>(tagged) % kSmallWalls);
}

/// What the kernels of SmallTableau work on. A panel holds kPadding walls, strip after strip.
struct alignas(64) SmallArrays {
  enum Strip { kValue, kLower, kUpper, kWeight, kScale, kFirstSlot };

  std::ptrdiff_t panel_size() const { return std::ptrdiff_t{kFirstSlot + columns} * kPadding; }
  /// Its numbers are kPadding apart.
  double* wall(unsigned index) const {
    return panels + index / kPadding * panel_size() + index % kPadding;
  }
  double& at(int index, int strip) const { return wall(index)[std::ptrdiff_t{strip} * kPadding]; }

  // By slot, and zero beyond `columns`.
  double reduced_costs[kSmallColumns];
  double moves[kSmallColumns];
  double ranges[kSmallColumns];
  /// Tagged: the greatest merit of a wall, or less than kNoMerit.
  double best_merit;
  double* panels;
  double margin;
  int columns;
  int panel_count;
  int flips;  ///< How many variables the last step has moved to their other bounds.
};

inline constexpr double kNoMerit = 1e-300;

/// The user's numbers, by wall.
struct WallSources {
  const double* normals[kSmallWalls];
  double lower[kSmallWalls];
  double upper[kSmallWalls];
};

struct SmallKernels {
  /// Fills the whole panels of these walls, each scaled to a length near 1 and with the weight that
  /// it has in a plain tableau. Returns the farthest side of a row.
  double (*load)(SmallArrays& arrays, int first, int end, const WallSources& sources);
  /// For the panels from `first` on, which have been loaded: gives the walls their values at x and,
  /// unless the tableau `is_plain`, expresses them by the slots. Ranks all walls.
  void (*express)(SmallArrays& arrays, int first, const double* x, bool is_plain);
  /// Makes a violated wall active, and ranks all anew. Returns its slot, or -1 if none will do.
  int (*step)(SmallArrays& arrays, int wall);
};

const SmallKernels& small_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
