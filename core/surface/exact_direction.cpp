#include "core/surface/exact_direction.hpp"

#include <algorithm>

#include "core/surface/primal_step.hpp"

namespace smm {
namespace {

// The wall's multiplier in the least-squares fit by all active walls; negative if its arm rises.
double fitted_multiplier(const Face& face, int slot) {
  return -face.active().senses()[slot] * face.slopes()[slot];
}

// Moves the multipliers towards the fit, and releases the wall whose multiplier reaches zero first.
void release_first_to_vanish(Face& face) {
  ActiveSet& active = face.active();
  int first = face.pricing().steepest_edge;
  double share = 1.0;
  for (int slot = active.face_dimension(); slot < active.dimension(); ++slot) {
    if (face.edge_scores()[slot] == 0.0) continue;
    const double multiplier = active.wall(slot).multiplier;
    const double reach = multiplier / (multiplier - fitted_multiplier(face, slot));
    if (reach < share) {
      share = reach;
      first = slot;
    }
  }
  for (int slot = active.face_dimension(); slot < active.dimension(); ++slot) {
    double& multiplier = active.wall(slot).multiplier;
    multiplier = std::max(multiplier + share * (fitted_multiplier(face, slot) - multiplier), 0.0);
  }
  face.release(first);
}

}  // namespace

bool find_exact_direction(Face& face, Direction& direction) {
  ActiveSet& active = face.active();
  while (face.has_rising_arm() && face.pricing().rising_edges > 0)
    face.release(face.pricing().steepest_edge);

  // Only rounding could make the method go on for longer; the step is then of length zero.
  const int max_rounds = 100 + 10 * active.dimension();
  for (int round = 0; face.pricing().face_slope > 0.0; ++round) {
    direction.clear();
    direction.length = 1.0;
    face.write_face_arm(1.0, direction.rates.data());
    const Step ahead = first_wall(face, direction);
    if (!ahead.is_zero || round == max_rounds || face.is_stale()) return true;

    for (int slot = active.face_dimension(); slot < active.dimension(); ++slot) {
      active.wall(slot).multiplier = std::max(fitted_multiplier(face, slot), 0.0);
    }
    face.activate(ahead);
    while (face.has_rising_arm() && face.pricing().rising_edges > 0) release_first_to_vanish(face);
  }
  return false;
}

}  // namespace smm
