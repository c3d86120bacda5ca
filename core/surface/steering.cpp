#include "core/surface/steering.hpp"

#include <cmath>
#include <stdexcept>

#include "core/surface/exact_direction.hpp"
#include "core/surface/frame_guide.hpp"
#include "core/surface/image/task.hpp"
#include "core/surface/network_guide.hpp"

namespace smm {

Choice EdgeRule::choose(Face& face, Direction& direction) {
  const Pricing& pricing = face.pricing();
  double* vector = direction.rates.data();
  direction.length = 1.0;
  if (pricing.edge_slope <= pricing.face_slope) {
    face.write_face_arm(1.0, vector);
    return Choice::direction;
  }
  direction.depart(pricing.steepest_edge, face.write_edge_arm(pricing.steepest_edge, 1.0, vector));
  if (pricing.face_slope > 0.0) {
    // The two arms are orthogonal, so this is the steepest direction in the larger face.
    const double weight = pricing.face_slope / pricing.edge_slope;
    face.write_face_arm(weight, face_arm_.data());
    for (std::size_t j = 0; j < face_arm_.size(); ++j) vector[j] += face_arm_[j];
    direction.length = std::sqrt(1.0 + weight * weight);
  }
  return Choice::direction;
}

Choice ExactRule::choose(Face& face, Direction& direction) {
  return find_exact_direction(face, direction) ? Choice::direction : Choice::none;
}

Steering& steer_by_network(DirectionNetwork& network, bool snap, const Face& face, Arena& arena) {
  switch (task_of(network.field()).image) {
    case ImageKind::face:
      return arena.make<NetworkGuide>(network, face, arena);
    case ImageKind::frame:
      return arena.make<FrameGuide>(network, snap, face, arena);
  }
  throw std::logic_error("a task without a guide");
}

Direction make_direction(const Face& face, Arena& arena) {
  Direction direction;
  direction.rates = arena.take<double>(face.walls().size());
  direction.departure_room = arena.take<Direction::Departure>(face.walls().dimension());
  return direction;
}

}  // namespace smm
