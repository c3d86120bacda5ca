#include "core/io/formats/numbers.hpp"

#include <charconv>
#include <cmath>
#include <string>

#include "core/io/formats/words.hpp"
#include "core/lp/validation.hpp"

namespace smm {
namespace {

// Files write infinity as this or more.
constexpr double kInfiniteMagnitude = 1e30;

template <typename Real>
std::optional<Real> parse_whole(std::string_view word) {
  Real value = 0;
  const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || stop != word.data() + word.size()) return std::nullopt;
  return value;
}

// Fortran's D exponents, and values that overflow or underflow a double.
std::optional<double> parse_unusual(std::string_view word) {
  std::string spelling(word);
  for (char& c : spelling) c = to_lower(c) == 'd' ? 'e' : c;
  if (const auto value = parse_whole<double>(spelling)) return value;
  const auto wide = parse_whole<long double>(spelling);
  if (!wide) return std::nullopt;
  return std::abs(*wide) < 1 ? 0.0 : *wide < 0 ? -kInfinity : kInfinity;
}

}  // namespace

std::optional<double> to_number(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  std::optional<double> value = parse_whole<double>(word);
  if (!value) value = parse_unusual(word);
  if (!value || std::isnan(*value)) return std::nullopt;
  return std::abs(*value) >= kInfiniteMagnitude ? std::copysign(kInfinity, *value) : *value;
}

double read_number(const Source& source, std::string_view word) {
  if (const auto value = to_number(word)) return *value;
  if (is_keyword(word, "nan", "+nan", "-nan")) source.fail(word, "NaN is not a valid value");
  const bool has_comma = word.find(',') != std::string_view::npos;
  source.fail(word, "{} is not a number{}", quote(word),
              has_comma ? "; write a decimal point, and no commas" : "");
}

double read_finite(const Source& source, std::string_view word) {
  const double value = read_number(source, word);
  if (std::isinf(value)) {
    source.fail(word, "{} is infinite (1e30 or more), which only a bound may be", quote(word));
  }
  return value;
}

double as_side(Source& source, double value, std::string_view at) {
  if (std::abs(value) < kHuge || std::isinf(value)) return value;
  source.warn_once(at, "this and any other bound or side of magnitude 1e20 or more is infinite");
  return std::copysign(kInfinity, value);
}

}  // namespace smm
