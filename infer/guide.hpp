#pragma once

#include "core/surface/face.hpp"
#include "smm/solver.hpp"

namespace smm {

/// What a guide has made of a face.
enum class Choice {
  direction,  ///< A feasible direction that rises.
  none,       ///< It has changed the face so that no arm rises any more.
  stalled,    ///< It has nothing usable.
};

/// The working form of a Guide: it chooses each direction of a walk.
class Steering {
 public:
  /// The face has just been priced, and some arm rises. `direction` comes cleared.
  virtual Choice choose(Face& face, Direction& direction) = 0;

 protected:
  ~Steering() = default;  // Guides live in an arena.
};

class ExactRule final : public Steering {
 public:
  Choice choose(Face& face, Direction& direction) override;
};

/// The steering that the options ask for. Throws Error if the model does not fit the problem.
Steering& make_steering(const Options& options, const Face& face, Arena& arena);
/// The memory that a face-aligned one takes beyond its arms.
double steering_bytes(const Options& options);

/// Room for the directions of a face.
Direction make_direction(const Face& face, Arena& arena);

}  // namespace smm
