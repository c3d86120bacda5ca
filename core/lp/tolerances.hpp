// The tolerances that all walks share. They hold in the scaled problem, where rows and cost have
// length about 1. Those of the proofs are in core/proof/tolerances.hpp.
#pragma once

#include <algorithm>

namespace smm {

/// Those that a failed proof tightens. Distances are relative to the typical distance of a wall
/// from the origin.
struct Tolerances {
  /// An arm with a smaller slope does not rise.
  double slope = 1e-10;
  /// A wall that a unit direction approaches more slowly is parallel: it guards the factorisation.
  double pivot = 1e-9;
  /// How far a step may pass a wall in order to stop at a squarer one, as in Harris's ratio test.
  double overshoot = 1e-10;
  /// A wall that is passed by more is violated, and one that is nearer is touched.
  double feasibility = 1e-9;
  /// Added to that, relative to the point's largest coordinate: the rounding in a wall's value.
  double value_noise = 1e-14;
  /// Likewise, added to the slope, relative to the largest dual.
  double dual_noise = 1e-14;
  /// How far walls are moved out to part those that meet in one point. 0 once it is used up.
  double perturbation = 1e-7;
};

// Tightening.

/// A failed proof multiplies the tolerances by this.
inline constexpr double kTightening = 0.03;
/// No tolerance is tightened below this; there is only rounding to be found there.
inline constexpr double kTightest = 1e-15;
/// A new perturbation is this much smaller than the last, until it is within the overshoot.
inline constexpr double kPerturbationDecay = 0.1;
/// Violations this small that no arm can lessen may be the data's rounding: the walk goes on, and
/// the checker decides.
inline constexpr double kForgivable = 1e-8;
/// What is noise in a ray or a Farkas vector shows only in the check, so several floors are tried.
inline constexpr double kNoiseFloors[] = {1e-13, 1e-10, 0.0, 1e-7};

// Walls.

/// A row whose unit normal is this near to the span of the active rows depends on them.
inline constexpr double kDependence = 1e-9;
/// A bound that is farther away than this stands for infinity: no variable is sent there, since the
/// other values would drown in its rounding.
inline constexpr double kFarBound = 1e7;
/// That is in typical distances, but those count as no more than this: they may be such bounds too.
inline constexpr double kLargestUnit = 100.0;
inline double far_distance(double unit) { return kFarBound * std::min(unit, kLargestUnit); }
inline constexpr double kFarDistance = kFarBound * kLargestUnit;
/// A side below the first may be meant as a little more than zero, and below the second as zero.
inline constexpr double kTinySide = 1e-8;
inline constexpr double kResidualSide = 1e-12;

}  // namespace smm
