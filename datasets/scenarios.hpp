#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/lp/entries.hpp"
#include "datasets/arrays.hpp"
#include "smm/solver.hpp"

namespace smm {

/// Problems that share a matrix. A scenario is all the entries of one, as EntryLayout has them.
/// Invariant: `problem` is valid, and a vector that does not vary is its own in every scenario.
struct Scenarios {
  Problem problem;
  std::size_t count = 0;
  std::array<bool, kVectorCount> varies{};
  /// So many from the first on, one after another, each fit for Solver::update. Safe on any thread.
  /// Throws Error.
  std::function<std::vector<double>(std::size_t first, std::size_t count)> read;

  EntryLayout layout() const { return {problem.matrix.rows(), problem.matrix.columns()}; }
  /// Of the vectors that vary.
  Update update_to(std::span<const double> scenario) const {
    const auto part = [&, shape = layout()](int k) {
      return scenario.subspan(shape.start(k), varies[k] ? shape.length(k) : 0);
    };
    return {part(0), part(1), part(2), part(3), part(4)};
  }
};

/// From a file of scenarios, or the held-out ones of a family dataset; docs/scenarios.md has the
/// layout. Throws Error.
Scenarios read_scenarios(const std::string& path);

/// The arrays of that layout, for so many scenarios from the first on.
Arrays scenario_arrays(const Scenarios& scenarios, std::size_t first, std::size_t count);

}  // namespace smm
