#pragma once

#include <span>

namespace smm {

/// The parts of a problem that have changed since someone last read it.
struct Changes {
  bool matrix = false;
  bool sides = false;  ///< Of rows or of columns.
  bool cost = false;
  bool bounds = sides;  ///< Whether those sides include the columns'.
  /// If not empty, no other walls have new sides. A wall is a column, or the columns plus a row.
  std::span<const int> walls = {};

  static constexpr Changes all() { return {true, true, true}; }

  bool any() const { return matrix || sides || cost; }
  bool has_few_sides() const { return !matrix && !walls.empty(); }
};

}  // namespace smm
