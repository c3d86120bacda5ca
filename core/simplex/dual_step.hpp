#pragma once

#include "core/simplex/outcome.hpp"
#include "core/simplex/vertex.hpp"

namespace smm {

/// One step of the dual walk: a violated wall becomes active, and the wall whose multiplier reaches
/// zero is left. Boxed variables that are passed on the way flip to their other bounds.
class DualStep {
 public:
  DualStep(const Tableau& tableau, Arena& arena);

  /// The reduced costs must have their right signs, and keep them.
  /// Adds the entries that it has passed over to `entries`.
  Outcome take(Vertex& vertex, int row, int& entries) {
    const Outcome outcome = take(vertex, row);
    entries += entries_;
    return outcome;
  }

  /// Whether some nonbasic variable can lessen the row's violation.
  bool has_breakpoint(Vertex& vertex, int row);

 private:
  // A slot whose reduced cost falls towards zero, from `slack` at `rate`.
  struct Breakpoint {
    double slack;
    double rate;
    int slot;
    float direction;  // In which its variable would move.
  };

  Outcome take(Vertex& vertex, int row);
  double list_breakpoints(const Vertex& vertex, const Line& pivots, double sign);
  void drop_far_breakpoints(const Vertex& vertex, double reach, double slope);
  int pass_breakpoints(const Vertex& vertex, double reach, double slope);
  void flip_passed(Vertex& vertex);

  std::span<Breakpoint> breakpoints_;
  std::span<int> group_ends_;
  PackedVector flips_;
  int count_ = 0;
  int passed_ = 0;
  int entries_ = 0;
};

}  // namespace smm
