#include "infer/guide.hpp"

#include <cmath>
#include <stdexcept>

#include "core/surface/exact_direction.hpp"
#include "infer/frame_guide.hpp"
#include "infer/network_guide.hpp"

namespace smm {
namespace {

// Releases the steepest edge arm if it rises faster than the face does, and goes up the face.
class EdgeRule final : public Steering {
 public:
  EdgeRule(const Face& face, Arena& arena)
      : face_arm_(arena.take<double>(face.walls().point().size())) {}

  Choice choose(Face& face, Direction& direction) override {
    const Pricing& pricing = face.pricing();
    double* vector = direction.rates.data();
    direction.length = 1.0;
    if (pricing.edge_slope <= pricing.face_slope) {
      face.write_face_arm(1.0, vector);
      return Choice::direction;
    }
    direction.depart(pricing.steepest_edge,
                     face.write_edge_arm(pricing.steepest_edge, 1.0, vector));
    if (pricing.face_slope > 0.0) {
      // The two arms are orthogonal, so this is the steepest direction in the larger face.
      const double weight = pricing.face_slope / pricing.edge_slope;
      face.write_face_arm(weight, face_arm_.data());
      for (std::size_t j = 0; j < face_arm_.size(); ++j) vector[j] += face_arm_[j];
      direction.length = std::sqrt(1.0 + weight * weight);
    }
    return Choice::direction;
  }

 private:
  std::span<double> face_arm_;
};

}  // namespace

Choice ExactRule::choose(Face& face, Direction& direction) {
  return find_exact_direction(face, direction) ? Choice::direction : Choice::none;
}

Steering& make_steering(const Options& options, const Face& face, Arena& arena) {
  if (options.guide == Guide::exact) return arena.make<ExactRule>();
  if (options.guide == Guide::edge) return arena.make<EdgeRule>(face, arena);
  const PackedNetwork& network = packed_network_of(options.model);
  switch (task_of(network.network.field).image) {
    case ImageKind::face:
      return arena.make<NetworkGuide>(network, face, arena);
    case ImageKind::frame:
      return arena.make<FrameGuide>(network, options.snap, face, arena);
  }
  throw std::logic_error("a task without a guide");
}

double steering_bytes(const Options& options) {
  if (options.guide != Guide::network) return sizeof(EdgeRule);
  return sizeof(NetworkGuide) + sizeof(float) * kMaxArms * kArmChannels +
         Forward::bytes_needed(packed_network_of(options.model));
}

Direction make_direction(const Face& face, Arena& arena) {
  Direction direction;
  direction.rates = arena.take<double>(face.walls().size());
  direction.departure_room = arena.take<Direction::Departure>(face.walls().dimension());
  return direction;
}

}  // namespace smm
