#pragma once

#include <span>

#include "core/lp/changes.hpp"
#include "core/support/arena.hpp"
#include "smm/problem.hpp"
#include "smm/update.hpp"

namespace smm {

/// Writes updates to a problem, and notes which numbers they have really changed, so that the next
/// solve need read no others.
class ChangeLog {
 public:
  /// At first, all of the problem is new.
  ChangeLog(Problem& problem, Arena& arena);

  /// The update must be valid.
  void apply(const Update& update);
  void note_cost() { changes_.cost = true; }
  void note_matrix() { changes_.matrix = true; }

  /// Since the last `clear`. The walls are valid until the next update.
  Changes changes() const;
  void clear() {
    changes_ = {};
    count_ = 0;
  }

 private:
  bool replace(std::span<const double> given, std::span<const int> indices, std::span<double> held,
               std::size_t first_wall);
  void note_wall(std::size_t wall);

  Problem& problem_;
  Changes changes_ = Changes::all();
  std::span<int> walls_;
  std::size_t
      count_;  // Of walls with new sides, with repeats. Beyond their room, all count as new.
};

}  // namespace smm
