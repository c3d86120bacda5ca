// The tolerances of the simplex alone. They hold in the scaled problem.
#pragma once

#include "core/lp/tolerances.hpp"

namespace smm {

/// The walks between vertices perturb the costs, and need no overshoot of their own.
inline constexpr Tolerances kVertexTolerances{.slope = 1e-10, .perturbation = 5e-7};

/// Between vertices, smaller slopes are the factors' noise, and a walk would wander after them.
inline constexpr double kTightestSlope = 3e-14;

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
/// A side that moves by more than this many typical distances would leave its rounding in the
/// values, so they are computed anew.
inline constexpr double kLongestUpdate = 100.0;
/// A cost above this many times the typical one is a penalty, and is perturbed no more than this.
inline constexpr double kPenalty = 100.0;

// The crossover.

/// A smaller entry stops no push. What that lets pass is left to the simplex.
inline constexpr double kPushPivot = 1e-5;
/// How far a push may overshoot in order to stop at a larger pivot.
inline constexpr double kPushOvershoot = 1e-9;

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

// A family's core. Values and reduced costs are measured by the largest of their kind.

/// An entry of its tableau below this is rounding.
inline constexpr double kCoreNoise = 1e-13;
/// A value or a dual below this is rounding.
inline constexpr double kCoreZero = 1e-14;
/// A side that is passed by more is violated, and a reduced cost that is larger has a sign.
inline constexpr double kCoreMargin = 1e-13;
/// A violation that no step can lessen may be rounding up to this. The checker decides.
inline constexpr double kCoreForgivable = 1e-10;
/// How far ties are parted, and how far the ratio test may overshoot for a larger pivot.
inline constexpr double kCorePerturbation = 1e-8;
inline constexpr double kCoreOvershoot = 1e-10;
/// A smaller entry is no pivot.
inline constexpr double kCorePivot = 1e-9;

}  // namespace smm
