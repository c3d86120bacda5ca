#pragma once

#include "core/surface/direction_network.hpp"
#include "core/surface/image/frame_image.hpp"
#include "core/surface/snap.hpp"
#include "core/surface/steering.hpp"

namespace smm {

/// The paper's Algorithm 2: steers by a network that maps a fixed-frame image to a direction.
/// It stalls where that direction is blocked, does not rise, or only creeps.
class FrameGuide final : public Steering {
 public:
  /// Throws Error if the network was made for another number of variables.
  FrameGuide(DirectionNetwork& network, bool snap, const Face& face, Arena& arena);

  Choice choose(Face& face, Direction& direction) override;

 private:
  bool ask_network(const Face& face);
  bool makes_progress(const Face& face, Direction& direction);

  const VectorKernels& kernels_ = vector_kernels();
  FrameImage image_;
  DirectionNetwork& network_;
  Snapper snapper_;
  bool snap_;
  std::span<double> wish_;  // The network's direction, at length 1.
  int short_steps_ = 0;     // In a row.
};

}  // namespace smm
