// Every tolerance of the walks. They hold in the scaled problem, where rows and cost have length
// about 1. Those of the proofs are in core/lp/proof_tolerances.hpp.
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

/// The walks between vertices perturb the costs, and need no overshoot of their own.
inline constexpr Tolerances kVertexTolerances{.slope = 1e-10, .perturbation = 5e-7};

// Tightening.

/// A failed proof multiplies the tolerances by this.
inline constexpr double kTightening = 0.03;
/// No tolerance is tightened below this; there is only rounding to be found there.
inline constexpr double kTightest = 1e-15;
/// Between vertices, smaller slopes are the factors' noise, and a walk would wander after them.
inline constexpr double kTightestSlope = 3e-14;
/// A new perturbation is this much smaller than the last, until it is within the overshoot.
inline constexpr double kPerturbationDecay = 0.1;
/// Violations this small that no arm can lessen may be the data's rounding: the walk goes on, and
/// the checker decides.
inline constexpr double kForgivable = 1e-8;
/// What is noise in a ray or a Farkas vector shows only in the check, so several floors are tried.
inline constexpr double kNoiseFloors[] = {1e-13, 1e-10, 0.0, 1e-7};

// The arms.

/// An entry of a unit arm, or its rate on a wall, below this is rounding. Dropping these keeps
/// the work on sparse problems sparse.
inline constexpr double kArmNoise = 1e-13;
/// A row whose unit normal is this near to the span of the active rows depends on them.
inline constexpr double kDependence = 1e-9;
/// A unit direction that leaves an active row faster than this calls for a fresh factorisation.
inline constexpr double kDrift = 1e-10;
/// An updated squared length that has fallen to this share of its terms is computed anew.
inline constexpr double kLengthCancellation = 1e-9;
/// The ratio test and the factorisation each give the pivot; they must agree to this share.
inline constexpr double kPivotAgreement = 1e-3;
/// In a factorisation, a pivot below this share of the best is not worth a sparser column.
inline constexpr double kAcceptablePivot = 0.05;
/// At a start, an equality displaces a bound unless a variable off its bounds offers this share of
/// that pivot. A face that is factorised anew must keep its walls, so there any pivot will do.
inline constexpr double kLoosePivotShare = 1e-3;

// Tableaus and their factors.

/// An entry of a factor or of a solve below this is rounding.
inline constexpr double kFactorNoise = 1e-14;
/// A column with no larger entry left depends on those that have been eliminated.
inline constexpr double kLeastFactorPivot = 1e-10;
/// A pivot of the factors is at least this share of the largest in its column; and this, once a
/// basis has turned out singular.
inline constexpr double kMarkowitzThreshold = 0.1;
inline constexpr double kCarefulThreshold = 0.5;
/// A tableau's row and column must agree on the pivot to this share.
inline constexpr double kTableauAgreement = 1e-7;
/// Residuals above this share of the values call for a fresh dense tableau.
inline constexpr double kTableauDrift = 1e-10;
/// A smaller pivot may be the updates' rounding, and is taken only from a fresh factorisation.
inline constexpr double kDoubtfulPivot = 1e-6;
/// On the way to a predicted basis, a wall with no larger pivot is taken to depend on the others.
inline constexpr double kLeastMovePivot = 1e-5;
/// Where the prediction is in doubt, a small pivot more likely shows that it is wrong.
inline constexpr double kLeastDoubtedPivot = 0.03;
/// The dual step is cut short rather than take a pivot below this share of those that it passes.
inline constexpr double kDecentPivotShare = 0.1;
/// A dual step is endless only if this share of its slope outlasts all breakpoints. Less may be
/// rounding.
inline constexpr double kLastingSlope = 1e-3;
/// The primal walk goes on from a point that a fresh factorisation finds this far outside,
/// relatively.
inline constexpr double kFarOutside = 1e-4;
/// An updated weight stays above this; and one below this share of its true value misled the
/// choice.
inline constexpr double kLeastWeight = 1e-4;
inline constexpr double kTrustedWeightShare = 0.25;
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
/// A cost above this many times the typical one is a penalty, and is perturbed no more than this.
inline constexpr double kPenalty = 100.0;

// The small tableau, whose largest cost is about 1.

/// These stand for the feasibility, value_noise and pivot of Tolerances. They are never tightened.
inline constexpr double kSmallFeasibility = 1e-11;
inline constexpr double kSmallValueNoise = 2e-15;
inline constexpr double kSmallPivot = 1e-8;
/// How far a reduced cost may overshoot in order to stop at a larger pivot.
inline constexpr double kSmallOvershoot = 1e-14;
/// Costs that differ by a larger factor would hide one another from that.
inline constexpr double kSmallCostRange = 1e6;
/// Its far bounds, in distances of the farthest row: the values carry the rounding of these.
inline constexpr double kSmallFar = 4096.0;

// Directions.

/// In the first phase, a ray that has lost all but this share of its slope stops: going on could
/// only end at a wall that it barely approaches.
inline constexpr double kSpentSlope = 1e-6;
/// A sum of unit arms that is shorter than this share of its weights is the rounding of a network's
/// float32.
inline constexpr double kLeastDirection = 1e-6;
/// A step below this is short. A zigzag into a ridge takes ever shorter ones, and never arrives.
inline constexpr double kShortStep = 1e-6;

}  // namespace smm
