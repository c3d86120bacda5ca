#pragma once

#include <optional>
#include <string_view>

#include "core/io/formats/source.hpp"

namespace smm {

/// The word's value, if all of it is a number as C or Fortran writes one, or "inf" or "infinity".
/// A magnitude of 1e30 or more is infinite. NaN is no number.
std::optional<double> to_number(std::string_view word);

/// The same, but fails where the word is no number.
double read_number(const Source& source, std::string_view word);

/// Fails for an infinite value too.
double read_finite(const Source& source, std::string_view word);

/// The value as a bound, side or range. Warns once where that makes a finite value infinite.
double as_side(Source& source, double value, std::string_view at);

}  // namespace smm
