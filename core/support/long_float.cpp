#include "core/support/long_float.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>

namespace smm {
namespace {

using Digits = std::array<std::uint64_t, 4>;
__extension__ using TwoDigits = unsigned __int128;

constexpr int kDigits = 4;
constexpr int kDigitBits = 64;
constexpr int kBits = kDigits * kDigitBits;
constexpr int kTrustedBits = kBits - 80;
constexpr std::uint64_t kHighestBit = std::uint64_t{1} << 63U;

// Down, or for a negative count up.
Digits shifted(const Digits& digits, int bits) {
  const int whole = bits >> 6;
  const auto at = [&](int k) { return k >= 0 && k < kDigits ? digits[k] : 0; };
  Digits result;
  for (int k = 0; k < kDigits; ++k) {
    const TwoDigits pair = TwoDigits{at(k + whole + 1)} << kDigitBits | at(k + whole);
    result[k] = static_cast<std::uint64_t>(pair >> (bits & (kDigitBits - 1)));
  }
  return result;
}

int leading_zeros(const Digits& digits) {
  int zeros = 0;
  for (int k = kDigits - 1; k >= 0; --k, zeros += kDigitBits) {
    if (digits[k] != 0) return zeros + std::countl_zero(digits[k]);
  }
  return zeros;
}

}  // namespace

LongFloat::LongFloat(double value) {
  assert(std::isfinite(value));
  if (value == 0.0) return;
  sign_ = value > 0.0 ? 1 : -1;
  digits_.back() = static_cast<std::uint64_t>(std::frexp(std::abs(value), &exponent_) * 0x1p64);
}

double LongFloat::rounded() const {
  const bool has_more = (digits_[0] | digits_[1] | digits_[2]) != 0;  // It breaks a tie.
  const auto leading = static_cast<double>(digits_.back() | (has_more ? 1U : 0U));
  return sign_ * std::ldexp(leading, exponent_ - kDigitBits);
}

// Newton's method doubles the right bits at each step: 53, 106, 212, all.
LongFloat LongFloat::inverse() const {
  assert(sign_ != 0);
  LongFloat fraction = *this;
  fraction.exponent_ = 0;
  LongFloat result = 1.0 / fraction.rounded();
  for (int step = 0; step < 3; ++step) result = result * (2.0 - fraction * result);
  result.exponent_ -= exponent_;
  return result;
}

LongFloat operator+(const LongFloat& a, const LongFloat& b) {
  if (a.sign_ == 0 || b.sign_ == 0) return a.sign_ == 0 ? b : a;
  const bool is_a_less = a.exponent_ != b.exponent_
                             ? a.exponent_ < b.exponent_
                             : std::lexicographical_compare(a.digits_.rbegin(), a.digits_.rend(),
                                                            b.digits_.rbegin(), b.digits_.rend());
  LongFloat sum = is_a_less ? b : a;
  const LongFloat& less = is_a_less ? a : b;
  const Digits other = shifted(less.digits_, std::min(sum.exponent_ - less.exponent_, kBits));
  const bool subtracts = a.sign_ != b.sign_;
  TwoDigits carry = subtracts ? 1 : 0;
  for (int k = 0; k < kDigits; ++k, carry >>= kDigitBits) {
    carry += TwoDigits{sum.digits_[k]} + (subtracts ? ~other[k] : other[k]);
    sum.digits_[k] = static_cast<std::uint64_t>(carry);
  }
  if (subtracts) {
    const int zeros = leading_zeros(sum.digits_);
    if (zeros >= kTrustedBits) return {};
    if (zeros > 0) sum.digits_ = shifted(sum.digits_, -zeros);
    sum.exponent_ -= zeros;
  } else if (carry != 0) {
    sum.digits_ = shifted(sum.digits_, 1);
    sum.digits_.back() |= kHighestBit;
    ++sum.exponent_;
  }
  return sum;
}

LongFloat operator*(const LongFloat& a, const LongFloat& b) {
  if (a.sign_ == 0 || b.sign_ == 0) return {};
  std::array<std::uint64_t, 2 * Digits().size()> all{};
  for (int i = 0; i < kDigits; ++i) {
    if (a.digits_[i] == 0) continue;
    TwoDigits carry = 0;
    for (int k = 0; k < kDigits; ++k, carry >>= kDigitBits) {
      carry += TwoDigits{a.digits_[i]} * b.digits_[k] + all[i + k];
      all[i + k] = static_cast<std::uint64_t>(carry);
    }
    all[i + kDigits] = static_cast<std::uint64_t>(carry);
  }
  const bool is_short = all.back() < kHighestBit;
  LongFloat product;
  for (int k = 0; k < kDigits; ++k) {
    const std::uint64_t digit = all[kDigits + k];
    product.digits_[k] = is_short ? digit << 1U | all[kDigits + k - 1] >> 63U : digit;
  }
  product.exponent_ = a.exponent_ + b.exponent_ - (is_short ? 1 : 0);
  product.sign_ = a.sign_ * b.sign_;
  return product;
}

}  // namespace smm
