// Every tolerance of the proof checker. They hold in the user's own units. "Terms" is the sum of
// the magnitudes that go into a sum.
#pragma once

#include <algorithm>
#include <cmath>

namespace smm::proof {

/// A double differs from the number that it was rounded from by at most this share; twice over, so
/// that a bound on an error also covers its own.
inline constexpr double kRounding = 0x1p-52;
/// Data has been through a few roundings, so a sum means nothing below this share of its terms.
inline constexpr double kFewUlps = 4.0 * kRounding;
/// What a subtraction leaves of a zero, beside coefficients of 1.
inline constexpr double kResidue = 1e-12;
/// A coefficient below this, and below this share of the largest in both its row and its column,
/// may be such a residue too.
inline constexpr double kStray = 1e-8;
/// A point must not hide a clash by going far out. So until the data is known to be rounded,
/// because rows had to be widened, their terms count as no more than this.
inline constexpr double kLargestTerms = 1e10;

/// How far a row may miss a side.
struct Allowance {
  /// For rounded data, with Options::tolerance.
  static Allowance of(double tolerance) {
    return {std::max(tolerance, kResidue), tolerance, kResidue};
  }

  double at(double terms, double side, double largest_entry) const {
    return std::min(most, share * (terms + std::abs(side)) + residue * largest_entry) +
           kFewUlps * (terms + std::abs(side));
  }

  double most;
  double share;    ///< Of the row's terms.
  double residue;  ///< Of its largest coefficient.
};

/// The walk's own round-off may miss a row by this at most.
inline constexpr double kFeasibility = 1e-8;
/// Bounds that cross by less than this share of their size, and less than kFeasibility, are equal.
inline constexpr double kCrossing = 1e-9;
/// The objective may differ from the duals' bound by this, times 1 + |objective|.
inline constexpr double kGap = 1e-8;
/// The columns' part of that is measured by the least cost instead, so that a penalty does not hide
/// the ordinary costs; but this share of the objective is round-off.
inline constexpr double kLeastGap = 1e-13;

/// A big-M or a penalty of this size turns a small miss into a large one. The result is the share
/// of a sum that moves the objective by 1e-7 even so. Where that is finer than a walk in doubles
/// can resolve, it is the share that still shows the ordinary numbers beside the large one.
inline double unseen_share(double leverage) {
  constexpr double kHarmless = 1e-7;
  constexpr double kResolution = 1e-13;
  constexpr double kOrdinary = 1e-3;
  const double inverse = 1.0 / std::max(leverage, 1.0);
  return std::clamp(kResolution, kHarmless * inverse, kOrdinary * inverse);
}
/// The share of its terms by which a sum may miss.
inline double share_of_terms(double leverage) {
  return std::clamp(unseen_share(leverage), kFewUlps, kFeasibility);
}
/// What may be left of a zero.
inline double residue_beside(double leverage) { return std::min(kResidue, unseen_share(leverage)); }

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
