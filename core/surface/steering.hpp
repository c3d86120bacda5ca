#pragma once

#include "core/surface/direction_network.hpp"
#include "core/surface/face.hpp"

namespace smm {

/// What a guide has made of a face.
enum class Choice {
  direction,  ///< A feasible direction that rises.
  none,       ///< It has changed the face so that no arm rises any more.
  stalled,    ///< It has nothing usable.
};

/// The working form of a guide: it chooses each direction of a walk.
class Steering {
 public:
  /// The face has just been priced, and some arm rises. `direction` comes cleared.
  virtual Choice choose(Face& face, Direction& direction) = 0;

 protected:
  ~Steering() = default;  // Guides live in an arena.
};

/// The paper's Algorithm 1: the steepest feasible direction.
class ExactRule final : public Steering {
 public:
  Choice choose(Face& face, Direction& direction) override;
};

/// Releases the steepest edge arm if it rises faster than the face does, and goes up the face.
class EdgeRule final : public Steering {
 public:
  EdgeRule(const Face& face, Arena& arena)
      : face_arm_(arena.take<double>(face.walls().point().size())) {}

  Choice choose(Face& face, Direction& direction) override;

 private:
  std::span<double> face_arm_;
};

/// The paper's Algorithm 2, with the guide that suits the network's field. Throws Error if that
/// does not fit the problem.
Steering& steer_by_network(DirectionNetwork& network, bool snap, const Face& face, Arena& arena);

/// Room for the directions of a face.
Direction make_direction(const Face& face, Arena& arena);

}  // namespace smm
