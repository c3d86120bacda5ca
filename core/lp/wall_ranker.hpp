#pragma once

#include <span>
#include <vector>

#include "core/lp/guess.hpp"
#include "core/lp/lp_view.hpp"

namespace smm {

/// Makes a guess of a point and duals that are about optimal. It ranks each wall by its distance
/// from the point less the size of its multiplier, and the first walls are the basis's active ones.
class WallRanker {
 public:
  WallRanker(int rows, int columns);

  /// The guess is valid until the next call.
  Guess guess(const LpView& problem, std::span<const double> x, std::span<const double> duals);

 private:
  void score(int wall, double value, double lower, double upper, double multiplier, double length);

  std::vector<double> scores_;  // By wall, like the next three.
  std::vector<double> multipliers_;
  std::vector<std::int8_t> likely_sides_;
  std::vector<std::int8_t> basis_sides_;
  std::vector<int> ranked_;
};

}  // namespace smm
