#include "core/lp/scaling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/lp/row_product.hpp"

namespace smm {
namespace {

// The ratio of norms within which columns are even.
constexpr double kEvenColumns = 8.0;
// In bits. The scales are rounded to powers of two, so smaller changes are not worth a pass.
constexpr double kSettled = 0.25;
// In bits.
constexpr double kMaxExponent = 100.0;
// A stray coefficient is what an earlier computation has left of a zero, and says nothing of its
// column's unit. It is below this, and below this share of both its row's and its column's largest;
constexpr double kLargestStray = 1e-6;
// or, as cos(pi / 2) is, below this share of its row's alone.
constexpr double kNoiseShare = 1e-14;

// The upper half of a magnitude's bits, times kBitsToLog, is its rough_log2 but for a constant.
constexpr double kBitsToLog = 0x1p-20;
std::int32_t upper_bits(double value) {
  return static_cast<std::int32_t>(std::bit_cast<std::uint64_t>(value) >> 32U) & INT32_MAX;
}

// Of a row's coefficients. Zeros count too. If the row's largest is not given, it is found when
// needed.
auto stray_test(const Matrix::Row& row, std::span<const double> largest_in_column,
                double largest = 0.0) {
  return [row, largest_in_column, largest](std::size_t k) mutable {
    const double size = std::abs(row.values[k]);
    if (size > kLargestStray || size == 0.0) return size == 0.0;
    if (largest == 0.0) largest = largest_in(row);
    return size <= kNoiseShare * largest ||
           size <= kLargestStray * std::min(largest, largest_in_column[row.column(k)]);
  };
}

// Adds how far each coefficient lies above the geometric mean of its row, in bits, to its column.
void add_excess(const Matrix::Row& row, std::span<const double> largest_in_column,
                std::span<const double> exponents, std::span<double> excess,
                std::span<double> counts) {
  auto is_stray = stray_test(row, largest_in_column);
  double sum = 0.0;
  int count = 0;
  for (std::size_t k = 0; k < row.values.size(); ++k) {
    if (is_stray(k)) continue;
    sum += rough_log2(row.values[k]) + exponents[row.column(k)];
    ++count;
  }
  if (count < 2) return;
  const double mean = sum / count;
  for (std::size_t k = 0; k < row.values.size(); ++k) {
    if (is_stray(k)) continue;
    const int j = row.column(k);
    excess[j] += rough_log2(row.values[k]) + exponents[j] - mean;
    counts[j] += 1.0;
  }
}

// The same for a row that has every column and no zero, in loops that the compiler can give to
// vectors. The few strays are then taken back. False, with nothing done, for any other row.
bool add_full_excess(const Matrix::Row& row, std::span<const double> largest_in_column,
                     std::span<const double> exponents, double sum_of_exponents,
                     std::span<double> excess, std::span<double> counts) {
  const std::size_t n = exponents.size();
  if (row.columns != nullptr || row.values.size() != n || n < 2) return false;
  std::int64_t bits = 0;
  std::int32_t least = INT32_MAX;
  std::int32_t most = 0;
  for (const double value : row.values) {
    bits += upper_bits(value);
    least = std::min(least, upper_bits(value));
    most = std::max(most, upper_bits(value));
  }
  if (least == 0) return false;
  const auto log_at = [&](std::size_t j) {
    return upper_bits(row.values[j]) * kBitsToLog + exponents[j];
  };
  auto is_stray =
      stray_test(row, largest_in_column, std::bit_cast<double>(std::int64_t{most} << 32));
  double sum = static_cast<double>(bits) * kBitsToLog + sum_of_exponents;
  std::size_t count = n;
  for (std::size_t j = 0; least <= upper_bits(kLargestStray) && j < n; ++j) {
    if (!is_stray(j)) continue;
    sum -= log_at(j);
    --count;
  }
  if (count < 2) return true;
  const double mean = sum / static_cast<double>(count);
  for (std::size_t j = 0; j < n; ++j) {
    excess[j] += log_at(j) - mean;
    counts[j] += 1.0;
  }
  for (std::size_t j = 0; count < n; ++j) {
    if (!is_stray(j)) continue;
    ++count;
    excess[j] -= log_at(j) - mean;
    counts[j] -= 1.0;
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

void find_largest_in_columns(const RowSource& matrix, std::span<double> largest) {
  std::ranges::fill(largest, 0.0);
  for (int i = 0; i < matrix.rows(); ++i) {
    const Matrix::Row row = matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      largest[row.column(k)] = std::max(largest[row.column(k)], std::abs(row.values[k]));
  }
}

void balance_columns(const RowSource& matrix, std::span<double> scales, std::span<double> scratch,
                     int most_passes) {
  const auto n = static_cast<std::size_t>(matrix.columns());
  const std::span<double> exponents = scales.first(n);
  const std::span<double> sums = scratch.first(2 * n);
  const std::span<double> largest = scratch.subspan(2 * n, n);
  find_largest_in_columns(matrix, largest);
  std::ranges::fill(exponents, 0.0);
  for (int pass = 0; pass < most_passes; ++pass) {
    std::ranges::fill(sums, 0.0);
    const double total = std::reduce(exponents.begin(), exponents.end());
    for (int i = 0; i < matrix.rows(); ++i) {
      const Matrix::Row row = matrix.row(i);
      if (!add_full_excess(row, largest, exponents, total, sums.first(n), sums.last(n)))
        add_excess(row, largest, exponents, sums.first(n), sums.last(n));
    }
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
