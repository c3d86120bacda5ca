#pragma once

#include <span>

#include "core/surface/image/field.hpp"

namespace smm {

/// Evaluates a sum of one term per axis at every point of a fixed-frame field, and so defines the
/// order of an image's points. `term(axis, steps)` is what a point gains by lying that many
/// spacings from the centre along an axis; it must be 0 for 0 steps.
///
/// Hypercubic: the grid, with the first axis running fastest. Cruciform: the centre, and then each
/// axis from its negative end, without the centre.
template <typename Term>
void tabulate(const Field& field, double centre, const Term& term, std::span<double> out) {
  const int reach = field.density / 2;
  out[0] = centre;
  std::size_t filled = 1;
  for (int axis = 0; axis + 1 < field.dimension; ++axis) {
    if (field.kind == FieldKind::cruciform) {
      for (int steps = -reach; steps <= reach; ++steps) {
        if (steps != 0) out[filled++] = centre + term(axis, steps);
      }
      continue;
    }
    // Backwards, since the first layer is made in place from the grid so far.
    for (int layer = field.density - 1; layer >= 0; --layer) {
      const double gain = term(axis, layer - reach);
      for (std::size_t p = 0; p < filled; ++p) out[layer * filled + p] = out[p] + gain;
    }
    filled *= field.density;
  }
}

}  // namespace smm
