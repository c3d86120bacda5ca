#pragma once

#include <array>

#include "core/surface/direction_network.hpp"
#include "core/surface/image/face_image.hpp"
#include "core/surface/steering.hpp"

namespace smm {

/// Steers by a network that sees the face-aligned image.
class NetworkGuide final : public Steering {
 public:
  NetworkGuide(DirectionNetwork& network, const Face& face, Arena& arena);

  Choice choose(Face& face, Direction& direction) override;

 private:
  bool weigh_arms(Direction& direction);
  void add_arm(std::size_t k, double weight, Direction& direction);

  const VectorKernels& kernels_ = vector_kernels();
  FaceImage image_;
  DirectionNetwork& network_;
  std::array<double*, kMaxArms> part_vectors_;
  std::array<double, kMaxArms> part_weights_;
};

}  // namespace smm
