#include "core/lp/scaling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace smm {
namespace {

// The ratio of norms within which columns are even.
constexpr double kEvenColumns = 8.0;
// In bits. The scales are rounded to powers of two, so smaller changes are not worth a pass.
constexpr double kSettled = 0.25;
// In bits.
constexpr double kMaxExponent = 100.0;
// A coefficient below both of these, the second as a share of its row's largest, is what rounding
// has left of a zero, as cos(pi / 2) is. It says nothing of its column's unit.
constexpr double kLargestNoise = 1e-10;
constexpr double kNoiseShare = 1e-14;

// The upper half of a magnitude's bits, times kBitsToLog, is its rough_log2 but for a constant.
constexpr double kBitsToLog = 0x1p-20;
std::int32_t upper_bits(double value) {
  return static_cast<std::int32_t>(std::bit_cast<std::uint64_t>(value) >> 32U) & INT32_MAX;
}

double noise_in(const Matrix::Row& row) {
  double largest = 0.0;
  for (const double value : row.values) largest = std::max(largest, std::abs(value));
  return std::min(kLargestNoise, kNoiseShare * largest);
}

// Adds how far each coefficient lies above the geometric mean of its row, in bits, to its column.
void add_excess(const Matrix::Row& row, std::span<const double> exponents, std::span<double> excess,
                std::span<double> counts) {
  double noise = 0.0;
  double sum = 0.0;
  int count = 0;
  for (std::size_t k = 0; k < row.values.size(); ++k) {
    const double size = std::abs(row.values[k]);
    if (size <= kLargestNoise && size > 0.0 && noise == 0.0) noise = noise_in(row);
    if (size <= noise) continue;
    sum += rough_log2(size) + exponents[row.column(k)];
    ++count;
  }
  if (count < 2) return;
  const double mean = sum / count;
  for (std::size_t k = 0; k < row.values.size(); ++k) {
    if (std::abs(row.values[k]) <= noise) continue;
    const int j = row.column(k);
    excess[j] += rough_log2(row.values[k]) + exponents[j] - mean;
    counts[j] += 1.0;
  }
}

// The same for a row that has every column and nothing near zero, in loops that the compiler can
// give to vectors. False, with nothing done, for any other.
bool add_full_excess(const Matrix::Row& row, std::span<const double> exponents,
                     double mean_exponent, std::span<double> excess, std::span<double> counts) {
  const std::size_t n = exponents.size();
  if (row.columns != nullptr || row.values.size() != n || n < 2) return false;
  std::int64_t sum = 0;
  std::int32_t least = INT32_MAX;
  for (const double value : row.values) {
    sum += upper_bits(value);
    least = std::min(least, upper_bits(value));
  }
  if (least <= upper_bits(kLargestNoise)) return false;
  const double mean =
      static_cast<double>(sum) / static_cast<double>(n) * kBitsToLog + mean_exponent;
  for (std::size_t j = 0; j < n; ++j) {
    excess[j] += upper_bits(row.values[j]) * kBitsToLog + exponents[j] - mean;
    counts[j] += 1.0;
  }
  return true;
}

}  // namespace

double column_scale_for(double exponent) {
  return power_of_two(std::clamp(exponent, -kMaxExponent, kMaxExponent));
}

bool are_even(std::span<const double> squares) {
  double least = kInfinity;
  double most = 0.0;
  for (const double sum : squares) {
    if (sum > 0.0) least = std::min(least, sum);
    most = std::max(most, sum);
  }
  return most <= kEvenColumns * kEvenColumns * least;
}

void balance_columns(const RowSource& matrix, const Team& team, std::span<double> scales,
                     std::span<double> scratch, int most_passes) {
  const auto n = static_cast<std::size_t>(matrix.columns());
  const std::span<double> exponents = scales.first(n);
  const std::span<double> sums = scratch.first(2 * n);
  std::ranges::fill(exponents, 0.0);
  for (int pass = 0; pass < most_passes; ++pass) {
    std::ranges::fill(sums, 0.0);
    const double mean = std::reduce(exponents.begin(), exponents.end()) / static_cast<double>(n);
    for (int i = 0; i < matrix.rows(); ++i) {
      const Matrix::Row row = matrix.row(i);
      if (!add_full_excess(row, exponents, mean, sums.first(n), sums.last(n)))
        add_excess(row, exponents, sums.first(n), sums.last(n));
    }
    team.sum(sums);
    double largest_change = 0.0;
    for (std::size_t j = 0; j < n; ++j) {
      const double change = sums[j] / std::max(sums[n + j], 1.0);
      exponents[j] -= change;
      largest_change = std::max(largest_change, std::abs(change));
    }
    if (largest_change < kSettled) break;
  }
  for (double& value : exponents) value = column_scale_for(value);
}

}  // namespace smm
