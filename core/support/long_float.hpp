#pragma once

#include <array>
#include <cstdint>

namespace smm {

/// A finite binary number with 256 bits, a hundred times slower than a double. A sum that cancels
/// to the last 80 of them is only round-off, and becomes zero: so those who use it need no
/// tolerances.
///
/// Invariant: the value is sign * digits * 2^(exponent - 256), and unless the sign is 0 the
/// highest bit of the digits is set.
class LongFloat {
 public:
  LongFloat() = default;
  LongFloat(double value);  // NOLINT: nothing is lost.

  /// The nearest double.
  double rounded() const;
  int sign() const { return sign_; }
  /// The magnitude is below two to this power, and at least half of that. Not for zero.
  int exponent() const { return exponent_; }
  /// Not for zero.
  LongFloat inverse() const;

  LongFloat operator-() const {
    LongFloat negated = *this;
    negated.sign_ = -sign_;
    return negated;
  }
  friend LongFloat operator+(const LongFloat& a, const LongFloat& b);
  friend LongFloat operator*(const LongFloat& a, const LongFloat& b);
  friend LongFloat operator-(const LongFloat& a, const LongFloat& b) { return a + -b; }
  friend bool operator<(const LongFloat& a, const LongFloat& b) { return (a - b).sign_ < 0; }

  void add_product(const LongFloat& a, const LongFloat& b) {
    if (a.sign_ != 0 && b.sign_ != 0) *this = *this + a * b;
  }

 private:
  std::array<std::uint64_t, 4> digits_{};  // The lowest first.
  std::int32_t exponent_ = 0;
  std::int32_t sign_ = 0;
};

}  // namespace smm
