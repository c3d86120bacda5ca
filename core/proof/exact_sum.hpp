#pragma once

#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "core/proof/tolerances.hpp"
#include "smm/matrix.hpp"

namespace smm {

/// A number that lies within `error` of `value`.
struct Enclosure {
  double value = 0.0;
  double error = 0.0;

  SMM_HOST_DEVICE double most() const { return value + error; }
  SMM_HOST_DEVICE double least() const { return value - error; }
  SMM_HOST_DEVICE double largest_magnitude() const { return std::abs(value) + error; }
};

/// Doubles that follow the first of a number, where one is not enough.
inline constexpr std::size_t kTailParts = 2;

/// A vector whose entries are each the exact sum of a double and its tail.
struct LongVector {
  std::span<const double> head;
  /// Empty, or further vectors of the head's size, one after another. Zero where the head is.
  std::span<const double> tail = {};
};

/// Sums by error-free transforms: what an addition rounds away goes on to the next part.
///
/// Invariant: the true sum is within `lost_` of that of the parts. Unless the terms span more than
/// 200 bits, nothing is lost.
class ExactSum {
 public:
  SMM_HOST_DEVICE void add(double term) {
    for (double& part : parts_) {
      if (term == 0.0) return;
      const double sum = part + term;
      const double taken = sum - part;
      term = (part - (sum - taken)) + (term - taken);
      part = sum;
    }
    lost_ += std::abs(term);
  }

  SMM_HOST_DEVICE void add_product(double a, double b) {
    const double product = a * b;
    add(product);
    add(std::fma(a, b, -product));
  }

  /// Adds factor * vector[index].
  SMM_HOST_DEVICE void add_product(double factor, const LongVector& vector, std::size_t index) {
    if (factor == 0.0 || vector.head[index] == 0.0) return;
    add_product(factor, vector.head[index]);
    for (std::size_t k = index; k < vector.tail.size(); k += vector.head.size())
      add_product(factor, vector.tail[k]);
  }

  SMM_HOST_DEVICE void add_product(const Matrix::Row& row, const LongVector& vector) {
    for (std::size_t k = 0; k < row.values.size(); ++k)
      add_product(row.values[k], vector, row.column(k));
  }

  void add_product(double factor, const ExactSum& other) {
    for (const double part : other.parts_) add_product(factor, part);
    lost_ += std::abs(factor) * other.lost_;
  }

  /// Rounded to a double. Where the sum is one, the error is zero.
  SMM_HOST_DEVICE Enclosure result() const {
    ExactSum sum = *this;
    // The parts may cancel each other. Summing them anew brings the leading digits to the first.
    for (std::size_t pass = 0; pass < kParts; ++pass) {
      if (sum.rest() <= proof::kRounding * std::abs(sum.parts_[0])) break;
      const std::array<double, kParts> parts = std::exchange(sum.parts_, {});
      for (const double part : parts) sum.add(part);
    }
    return {sum.parts_[0], (sum.lost_ + sum.rest()) * (1.0 + kParts * proof::kRounding)};
  }

 private:
  static constexpr std::size_t kParts = 5;

  SMM_HOST_DEVICE double rest() const {
    double size = 0.0;
    for (std::size_t k = 1; k < kParts; ++k) size += std::abs(parts_[k]);
    return size;
  }

  std::array<double, kParts> parts_{};
  double lost_ = 0.0;
};

/// row * vector - side.
SMM_HOST_DEVICE inline Enclosure exact_excess(const Matrix::Row& row, const LongVector& vector,
                                              double side = 0.0) {
  ExactSum sum;
  sum.add_product(row, vector);
  sum.add(-side);
  return sum.result();
}

}  // namespace smm
