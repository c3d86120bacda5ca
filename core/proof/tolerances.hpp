// The tolerances of the proof checker, beyond the allowance. They hold in the user's own units.
#pragma once

#include "core/lp/allowance.hpp"

namespace smm::proof {

/// A coefficient below this, and below this share of the largest in both its row and its column,
/// may be such a residue too.
inline constexpr double kStray = 1e-8;
/// A point must not hide a clash by going far out. So until the data is known to be rounded,
/// because rows had to be widened, their terms count as no more than this.
inline constexpr double kLargestTerms = 1e10;

/// The objective may differ from the duals' bound by this, times 1 + |objective|.
inline constexpr double kGap = 1e-8;
/// The columns' part of that is measured by the least cost instead, so that a penalty does not hide
/// the ordinary costs; but this share of the objective is round-off.
inline constexpr double kLeastGap = 1e-13;

/// A big-M or a penalty of this size turns a small miss into a large one. The result is the share
/// of a sum that moves the objective by 1e-7 even so. Where that is finer than a walk in doubles
/// can resolve, it is the share that still shows the ordinary numbers beside the large one.
SMM_HOST_DEVICE inline double unseen_share(double leverage) {
  constexpr double kHarmless = 1e-7;
  constexpr double kResolution = 1e-13;
  constexpr double kOrdinary = 1e-3;
  const double inverse = 1.0 / greater(leverage, 1.0);
  return lesser(greater(kResolution, kHarmless * inverse), kOrdinary * inverse);
}
/// The share of its terms by which a sum may miss.
SMM_HOST_DEVICE inline double share_of_terms(double leverage) {
  return lesser(greater(unseen_share(leverage), kFewUlps), kFeasibility);
}
/// What may be left of a zero.
SMM_HOST_DEVICE inline double residue_beside(double leverage) {
  return lesser(kResidue, unseen_share(leverage));
}

/// A reduced cost is no residue unless it is below this share of the column's own cost.
inline constexpr double kOwnCostShare = 1e-3;
/// A reduced cost, or a product with a Farkas vector or ray, is zero only if it has cancelled to
/// this share of its terms: far-away bounds multiply what is left.
inline constexpr double kCancellation = 1e-11;
/// Nor is a reduced cost zero above this, times the least cost and the largest coefficient where
/// they exceed 1: a penalty among its terms must not hide the ordinary costs.
inline constexpr double kLargestZeroCost = 1e-7;
/// Duals this many times the costs, or a Farkas vector or ray with entries this far apart, may rest
/// on noise. Such a proof must not overlook other noise: its products must cancel to the second.
inline constexpr double kNoiseLeverage = 1e13;
inline constexpr double kFullCancellation = 1e-40;
/// So may a point whose entries add up to more than this.
inline constexpr double kFarOut = 1e14;
/// A Farkas vector or ray must win by this many times the error that its products betray.
inline constexpr double kSafety = 100.0;
/// An optimum rests on rounding if an ulp of the rows moves it by this share of its terms, through
/// duals that are over kExplainedDuals times what the costs and coefficients explain.
inline constexpr double kRoundingEffect = 1e-6;
inline constexpr double kExplainedDuals = 1e3;

}  // namespace smm::proof
