#pragma once

#include <span>

#include "core/surface/face.hpp"

namespace smm {

/// Turns a wish, which may be any padded unit vector, into a sum of arms. It reads the active walls
/// and the wish, never the objective, and it leaves the face as it is.
class Snapper {
 public:
  Snapper(const Face& face, Arena& arena);

  /// The wish as it is; only equalities hold it. False if an active wall blocks it.
  bool follow_literally(Face& face, std::span<const double> wish, Direction& direction);

  /// The wish's projection on the nearest face through the point: a wall stays active unless the
  /// wish clearly leads away from it. False if nothing is left of the wish.
  bool snap(Face& face, std::span<const double> wish, Direction& direction);

 private:
  void weigh_face_arms(Arms& arms, std::span<const double> wish);
  void write_sum(const Arms& arms, Direction& direction) const;
  bool improve_one_weight(Face& face, std::span<const double> wish, const Direction& direction);
  bool finish(const Arms& arms, Direction& direction) const;

  const VectorKernels& kernels_ = vector_kernels();
  std::span<double> weights_;  // Per slot. An edge arm's is the rate at which it leaves its wall.
  std::span<double> rest_;
};

}  // namespace smm
