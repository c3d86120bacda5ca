// Every tolerance of presolve. All are relative, since it works in the user's units.
#pragma once

namespace smm::presolve {

/// A sum that has cancelled to this share of a term is zero.
inline constexpr double kCancelled = 1e-12;
/// Two sides that differ by less than this, times 1 + their size, are the same.
inline constexpr double kSameSide = 1e-11;
/// A substitution's pivot is at least this share of the largest entry of its row or column.
inline constexpr double kPivotShare = 0.01;
/// A bound of this size or more would swamp the sides that it is moved into.
inline constexpr double kLargeBound = 1e9;
/// A side this far out stands for "no limit". If it does matter, the walk on the original finds it.
inline constexpr double kFarSide = 1e12;

}  // namespace smm::presolve
