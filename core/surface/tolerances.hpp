// The tolerances of the surface method alone. They hold in the scaled problem.
#pragma once

#include "core/lp/tolerances.hpp"

namespace smm {

// The arms.

/// An entry of a unit arm, or its rate on a wall, below this is rounding. Dropping these keeps
/// the work on sparse problems sparse.
inline constexpr double kArmNoise = 1e-13;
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
