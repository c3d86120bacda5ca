// Every tolerance of the proof checker. They hold in the user's own units. "Terms" is the sum of
// the magnitudes that go into a sum.
#pragma once

#include <algorithm>

namespace smm::proof {

/// A double differs from the number that it was rounded from by at most this share; twice over, so
/// that a bound on an error also covers its own.
inline constexpr double kRounding = 0x1p-52;
/// A row may miss its side by this at most,
inline constexpr double kFeasibility = 1e-8;
/// and by this share of the side: the data was rounded too.
inline constexpr double kSideRounding = 2.0 * kRounding;
/// Sides that cross by less than this share of their size, and no more than a row may miss them,
/// are equal.
inline constexpr double kCrossing = 1e-9;
/// The objective may differ from the duals' bound by this, times 1 + |objective|.
inline constexpr double kGap = 1e-8;

/// The share of its terms by which a sum may miss, where some coefficient or cost is as large as
/// `leverage`: a big-M or a penalty turns a small miss into a large one.
inline double share_of_terms(double leverage) {
  return std::clamp(1e-7 / std::max(leverage, 1.0), 1e-15, 1e-8);
}
/// A row or reduced cost counts as having at least these terms, so that noise in the data passes.
inline constexpr double kLeastTerms = 1e-6;
/// A point with a tail has no round-off, so whatever the leverage, a miss this small is such noise.
inline constexpr double kNoise = 1e-14;
/// A reduced cost is not noise unless it is below this share of the column's own cost.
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

/// In place of kCancellation and the noise, where no higher precision is at hand.
inline constexpr double kLenientCancellation = 1e-9;
inline constexpr double kLenientCost = 1e-8;

}  // namespace smm::proof
