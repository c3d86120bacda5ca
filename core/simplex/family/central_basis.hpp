#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/simplex/family/substitution.hpp"
#include "core/support/budget.hpp"
#include "core/support/lanes.hpp"
#include "smm/basis.hpp"

namespace smm {

/// A wall that does not stand as in the central basis.
struct ChangedWall {
  int wall;
  std::int8_t side;  ///< As in a Basis.
};

/// The basis from which all scenarios of a family start, factorised for solves in lanes.
///
/// Its *walls* are the columns and then the rows, each kind padded. All its numbers are scaled: a
/// wall's value in the user's units is that times its scale.
struct CentralBasis {
  /// A basis that is singular, short or long is repaired. Nothing if the budget runs out.
  static std::optional<CentralBasis> factorise(const Matrix& matrix, const Basis& basis,
                                               Budget& budget);

  int walls() const { return static_cast<int>(scales.size()); }
  int first_row() const { return padded(columns); }
  /// From and to the count without padding, in which row i is `columns` + i.
  int padded_wall(int wall) const { return wall < columns ? wall : wall - columns + first_row(); }
  int plain_wall(int wall) const { return wall < columns ? wall : wall - first_row() + columns; }
  bool is_basic(int wall) const { return rests[wall] == 0.0; }
  /// Gives those of the walls that are basic rows their values, from all columns'.
  Substitution sum_rows(std::span<const int> walls) const;
  Basis after(std::span<const ChangedWall> changes) const;

  int rows = 0;
  int columns = 0;
  AlignedVector scales;
  AlignedVector inverse_scales;
  AlignedVector rests;      ///< As in a Basis.
  Substitution solve;       ///< Gives the basic columns their values.
  Substitution basic_rows;  ///< And then the basic rows.
};

}  // namespace smm
