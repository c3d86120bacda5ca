// What rounded data and round-off may miss by, in the user's own units. "Terms" is the sum of the
// magnitudes that go into a sum.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/support/host_device.hpp"

namespace smm::proof {

/// A double differs from the number that it was rounded from by at most this share; twice over, so
/// that a bound on an error also covers its own.
inline constexpr double kRounding = 0x1p-52;
/// Data has been through a few roundings, so a sum means nothing below this share of its terms.
inline constexpr double kFewUlps = 4.0 * kRounding;
/// What a subtraction leaves of a zero, beside coefficients of 1.
inline constexpr double kResidue = 1e-12;

/// How far a row may miss a side.
struct Allowance {
  /// For rounded data, with Options::tolerance.
  static Allowance of(double tolerance) {
    return {std::max(tolerance, kResidue), tolerance, kResidue};
  }

  SMM_HOST_DEVICE double at(double terms, double side, double largest_entry) const {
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

}  // namespace smm::proof
