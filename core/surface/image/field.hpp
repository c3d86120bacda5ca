#pragma once

#include <cmath>

#include "core/surface/wall.hpp"

namespace smm {

enum class FieldKind {
  face,        ///< A cross whose arms come from the face on which the walk stands; for any n.
  cruciform,   ///< The paper's cross, in a fixed frame of the objective hyperplane.
  hypercubic,  ///< The paper's full grid, in the same frame.
};

/// The numbers per arm of a face-aligned image; docs/network.md defines them. Stored datasets and
/// models depend on their order and meaning. kSlope is positive for an arm that is shown, and all
/// channels are 0 in the places left over.
enum ArmChannel {
  kSlope,
  kLogSlope,
  kFullSlope,
  kFaceSlope,
  kCostSlope,
  kGain,
  kLogGain,
  kSoftGain,
  kLoneWall,
  kBlocked,
  kFarSide,
  kAgreement,
  kDeparture,
  kFaceArm,
  kBound,
  kNewness,
  kReleased,
  kRisingShare,
  kVertex,
  kInfeasible,
};
inline constexpr int kArmChannels = kInfeasible + 1;
inline constexpr const char* kArmChannelNames[kArmChannels] = {
    "slope",     "log slope", "full slope", "face slope",   "cost slope", "gain",      "log gain",
    "soft gain", "lone wall", "blocked",    "far side",     "agreement",  "departure", "face arm",
    "bound",     "newness",   "released",   "rising share", "vertex",     "infeasible"};

/// Numbers that the network gives per arm: score, gate and weight.
inline constexpr int kArmOutputs = 3;

/// A receptive field: what the network is shown. Its Task says which of the members count.
struct Field {
  FieldKind kind = FieldKind::face;
  int arms = 4;          ///< Face-aligned: how many of the steepest rising arms are shown.
  int dimension = 0;     ///< Fixed frame: n.
  int density = 5;       ///< Fixed frame: points on a side, the paper's eta. Odd.
  double spacing = 0.1;  ///< Fixed frame: the distance between neighbouring points.

  bool operator==(const Field&) const = default;
};

/// Points of a fixed-frame field; a double, since a hypercube's count can pass every integer type.
inline double point_count(const Field& field) {
  const double axes = field.dimension - 1;
  if (field.kind == FieldKind::hypercubic) return std::pow(field.density, axes);
  return 1.0 + axes * (field.density - 1.0);
}

}  // namespace smm
