#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "core/lp/lp_view.hpp"

namespace smm {

/// log2 |value| within 0.09, from the bits alone.
inline double rough_log2(double value) {
  const auto bits = std::bit_cast<std::int64_t>(value) & INT64_MAX;
  return static_cast<double>(bits) * 0x1p-52 - 1023.0;
}

/// The power of two nearest to 2^exponent. Scaling by it is free of rounding.
inline double power_of_two(double exponent) {
  return std::bit_cast<double>(static_cast<std::int64_t>(exponent + 1023.5) << 52);
}

inline double inverse_power_of_two(double power) {
  return std::bit_cast<double>((std::int64_t{2046} << 52) - std::bit_cast<std::int64_t>(power));
}

/// The column scale for that exponent, within limits that keep scaled data far from overflow.
double column_scale_for(double exponent);

/// Whether columns with these sums of squares are so alike that they can keep the user's units, and
/// the walk its geometry.
bool are_even(std::span<const double> squares);

/// Of the coefficients' magnitudes.
void find_largest_in_columns(const RowSource& matrix, std::span<double> largest);

/// Finds column scales, powers of two, under which the coefficients of each row are as alike in
/// size as they can be. The walk is not affine invariant, so this takes the user's units out of it.
/// `scratch` has three places per column.
void balance_columns(const RowSource& matrix, std::span<double> scales, std::span<double> scratch,
                     int most_passes = 12);

}  // namespace smm
