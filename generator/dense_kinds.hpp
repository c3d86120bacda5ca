// Kinds of dense problem for the start network. Nearly every draw has an optimum.
#pragma once

#include <span>
#include <string_view>

#include "core/support/random.hpp"
#include "smm/problem.hpp"

namespace smm {

struct DenseKind {
  std::string_view name;
  /// Takes the rows and the columns, at least 4 of each. A kind may round them to suit its form.
  Problem (*make)(int rows, int columns, Random& random);
  double least_aspect;  ///< Rows over columns.
  double most_aspect;

  /// With a shape whose smaller side is `order`.
  Problem draw(int order, double aspect, Random& random) const {
    return aspect >= 1.0 ? make(static_cast<int>(order * aspect), order, random)
                         : make(order, static_cast<int>(order / aspect), random);
  }
};

std::span<const DenseKind> training_kinds();
/// These are never trained on. Each has one aspect.
std::span<const DenseKind> held_out_kinds();

}  // namespace smm
