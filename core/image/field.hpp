#pragma once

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

/// A receptive field: what the network is shown.
struct Field {
  FieldKind kind = FieldKind::face;
  int arms = 4;          ///< Face-aligned: how many of the steepest rising arms are shown.
  int dimension = 0;     ///< Fixed frame: n.
  int density = 5;       ///< Fixed frame: points on a side, the paper's eta. Odd.
  double spacing = 0.1;  ///< Fixed frame: the distance between neighbouring points.

  bool operator==(const Field&) const = default;
};

/// Points of a fixed-frame field; a double, since a hypercube's count can pass every integer type.
double point_count(const Field& field);

/// Throws Error, naming the setting, if one is out of range or the image could not fit.
void validate(const Field& field);

/// An image is `view_count` views of `input_size` numbers, and the network maps each view to
/// `output_size` numbers. A face-aligned image has a view per arm. A fixed-frame image is one
/// view, all roof values and then all floor values, and its output is a direction in the frame.
inline int view_count(const Field& field) { return field.kind == FieldKind::face ? field.arms : 1; }

inline int input_size(const Field& field) {
  return field.kind == FieldKind::face ? kArmChannels : 2 * static_cast<int>(point_count(field));
}

inline int output_size(const Field& field) {
  return field.kind == FieldKind::face ? kArmOutputs : field.dimension;
}

}  // namespace smm
