#include "core/surface/primal_step.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace smm {

const Step& first_wall(const Face& face, Direction& direction) {
  if (!direction.first_wall)
    direction.first_wall = face.walls().first_wall(direction, face.tolerances());
  return *direction.first_wall;
}

Step farthest_step(Face& face, Direction& direction) {
  Step step = first_wall(face, direction);
  for (const auto& [slot, rate] : direction.departures()) {
    const Wall& wall = face.active().wall(slot);
    const double gap = wall.upper - wall.lower;
    if (gap < kInfinity && gap <= step.length * std::abs(rate)) {
      step = {gap / std::abs(rate),
              wall.id,
              rate > 0.0 ? WallStatus::on_upper : WallStatus::on_lower,
              rate,
              false,
              slot};
    }
  }
  if (face.is_feasible()) return step;
  return face.violations().shorten(direction, face.tolerances().pivot * direction.length, step);
}

void advance(Face& face, Direction& direction, const Step& step) {
  assert(!step.is_unbounded() && step.length >= 0.0);
  face.move(direction, step);

  const std::span<Direction::Departure> departures = direction.departures();
  if (step.crossed_slot < 0 && face.active().face_dimension() == 0 && departures.size() == 1) {
    face.exchange(direction, step);
  } else {
    if (step.crossed_slot >= 0) face.set_side(step.crossed_slot, step.side);
    // In rising order, a release moves no slot that is still to be released.
    if (departures.size() > 1) std::ranges::sort(departures, {}, &Direction::Departure::slot);
    for (const Direction::Departure& departure : departures) {
      if (departure.slot != step.crossed_slot) face.release(departure.slot);
    }
    if (step.crossed_slot < 0) face.activate(step);
  }
  if (!face.is_feasible()) face.drop_satisfied();
  assert(face.is_consistent());
}

}  // namespace smm
