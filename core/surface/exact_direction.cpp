#include "core/surface/exact_direction.hpp"

#include <algorithm>

namespace smm {
namespace {

// The wall's multiplier in the least-squares fit by all active walls; negative if its arm rises.
double fitted_multiplier(const Face& face, int slot) {
  return -face.arms().senses()[slot] * face.slopes()[slot];
}

// Moves the multipliers towards the fit, and releases the wall whose multiplier reaches zero first.
void release_first_to_vanish(Face& face) {
  Arms& arms = face.arms();
  int first = face.survey().steepest_edge;
  double share = 1.0;
  for (int slot = arms.face_dimension(); slot < arms.dimension(); ++slot) {
    if (face.edge_scores()[slot] == 0.0) continue;
    const double multiplier = arms.wall(slot).multiplier;
    const double reach = multiplier / (multiplier - fitted_multiplier(face, slot));
    if (reach < share) {
      share = reach;
      first = slot;
    }
  }
  for (int slot = arms.face_dimension(); slot < arms.dimension(); ++slot) {
    double& multiplier = arms.wall(slot).multiplier;
    multiplier = std::max(multiplier + share * (fitted_multiplier(face, slot) - multiplier), 0.0);
  }
  face.release(first);
}

}  // namespace

bool find_exact_direction(Face& face, Direction& direction) {
  Arms& arms = face.arms();
  while (face.has_rising_arm() && face.survey().rising_edges > 0)
    face.release(face.survey().steepest_edge);

  // Only rounding could make the method go on for longer; the step is then of length zero.
  const int max_rounds = 100 + 10 * arms.dimension();
  for (int round = 0; face.survey().face_slope > 0.0; ++round) {
    direction.clear();
    direction.length = 1.0;
    face.write_face_arm(1.0, direction.rates.data());
    const Step ahead = face.first_wall(direction);
    if (!ahead.is_zero || round == max_rounds || face.is_stale()) return true;

    for (int slot = arms.face_dimension(); slot < arms.dimension(); ++slot) {
      arms.wall(slot).multiplier = std::max(fitted_multiplier(face, slot), 0.0);
    }
    face.activate(ahead);
    while (face.has_rising_arm() && face.survey().rising_edges > 0) release_first_to_vanish(face);
  }
  return false;
}

}  // namespace smm
