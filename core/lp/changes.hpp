#pragma once

namespace smm {

/// The parts of a problem that have changed since someone last read it.
struct Changes {
  bool matrix = false;
  bool sides = false;  ///< Of rows or of columns.
  bool cost = false;
  bool bounds = sides;  ///< Whether those sides include the columns'.

  static constexpr Changes all() { return {true, true, true}; }

  bool any() const { return matrix || sides || cost; }
  Changes& operator|=(const Changes& other) {
    return *this = {matrix || other.matrix, sides || other.sides, cost || other.cost,
                    bounds || other.bounds};
  }
};

}  // namespace smm
