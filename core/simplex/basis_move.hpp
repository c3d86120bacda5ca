#pragma once

#include <optional>

#include "core/simplex/tableau.hpp"

namespace smm {

/// Takes a factorised tableau to another basis by exchanges, where so few are needed that this
/// costs less than a new factorisation. Unlike steps, they need no pricing, ratio test or values.
/// A wall that depends on the others stays as it is.
class BasisMove {
 public:
  BasisMove(Tableau& tableau, Arena& arena);

  /// `watched` holds the rows that are active in the basis, and then others that may become so.
  /// `is_sure` is by column and then row, or empty if no wall is in doubt.
  /// Returns how many variables it has exchanged; nothing if the basis is too far, or the tableau
  /// stale. The values are then out of date.
  std::optional<int> run(const BasisView& basis, std::span<const int> watched,
                         std::span<const char> is_sure, Budget& budget);

 private:
  Side wanted_side(int variable) const;
  bool is_in_doubt(int variable) const;
  bool is_near() const;
  bool exchange(int row);

  Tableau& tableau_;
  BasisView basis_;
  std::span<const char> is_sure_;
  std::span<int> entering_;  // Slots.
  int count_ = 0;            // Of those.
};

}  // namespace smm
