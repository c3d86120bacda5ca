#pragma once

#include <span>

#include "smm/problem.hpp"

namespace smm {

/// The five vectors that make one LP of a matrix. They are held elsewhere.
struct Scenario {
  static Scenario of(const Problem& problem) {
    return {problem.sense,     problem.cost,  problem.row_lower,
            problem.row_upper, problem.lower, problem.upper};
  }

  /// Of the five laid end to end; see EntryLayout.
  double entry(std::size_t index) const {
    for (const std::span<const double> vector : {cost, row_lower, row_upper, lower}) {
      if (index < vector.size()) return vector[index];
      index -= vector.size();
    }
    return upper[index];
  }

  Sense sense = Sense::minimize;
  std::span<const double> cost;
  std::span<const double> row_lower;
  std::span<const double> row_upper;
  std::span<const double> lower;
  std::span<const double> upper;
};

}  // namespace smm
