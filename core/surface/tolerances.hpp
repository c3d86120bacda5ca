#pragma once

namespace smm {

/// The tolerances of the walk. They hold in the scaled problem, where rows and cost have length
/// about 1; distances are relative to the typical distance of a wall from the origin.
struct Tolerances {
  /// An arm with a smaller slope does not rise.
  double slope = 1e-10;
  /// A wall that a unit direction approaches more slowly is parallel: it guards the factorisation.
  double pivot = 1e-9;
  /// How far a step may pass a wall in order to stop at a squarer one.
  double cushion = 1e-10;
  /// A wall that is passed by more is violated, and one that is nearer is touched.
  double feasibility = 1e-9;
  /// Added to that, relative to the point's largest coordinate: the rounding in a wall's value.
  double value_noise = 1e-14;
  /// How far walls are moved out to part those that meet in one point. 0 once it is used up.
  double perturbation = 1e-7;
};

/// An entry of a unit arm, or its rate on a wall, below this is rounding. Dropping these keeps
/// the work on sparse problems sparse.
inline constexpr double kArmNoise = 1e-13;
/// A row whose unit normal is this near to the span of the active rows depends on them.
inline constexpr double kDependence = 1e-9;
/// A unit direction that leaves an active row faster than this calls for a fresh factorisation.
inline constexpr double kDrift = 1e-10;
/// An updated squared length that has fallen to this share of its terms is computed anew.
inline constexpr double kLengthCancellation = 1e-9;

}  // namespace smm
