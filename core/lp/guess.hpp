#pragma once

#include <cstdint>
#include <optional>
#include <span>

namespace smm {

/// A Basis that is held elsewhere.
struct BasisView {
  std::span<const std::int8_t> columns;
  std::span<const std::int8_t> rows;
};

/// Walls by how likely they are to be active. A wall is a column, or the columns plus a row.
struct Ranking {
  std::span<const int> walls;          ///< The likeliest first. It may leave out the unlikely.
  std::span<const std::int8_t> sides;  ///< By wall: -1 or 1, for those that are ranked.
};

/// What a start gives an engine: a basis, or else a point, or else nothing, which is the plain
/// start. It may be wrong in any way, and then costs only steps.
struct Guess {
  std::optional<BasisView> basis = {};
  std::span<const double> point = {};

  // All that follows is optional, and comes only with a basis.

  /// Where the basis's active walls depend on each other, later ones of these take their place.
  Ranking ranking = {};
  /// By wall: about how large its multiplier will be.
  std::span<const double> multipliers = {};
  /// By wall: whether there is little doubt of its side.
  std::span<const char> is_sure = {};
  /// Marks a prediction, which is likely to be near the engine's own basis: its active rows, and
  /// then others that may well become so.
  std::optional<std::span<const int>> watched = {};

  bool is_plain() const { return !basis && point.empty(); }
};

}  // namespace smm
