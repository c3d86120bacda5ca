#pragma once

#include <string_view>

#include "core/support/random.hpp"
#include "smm/solver.hpp"

namespace smm::test {

/// What makes a small problem hard for doubles.
enum class Hardship {
  penalties,    ///< Costs of 1e8 to 1e12 beside ordinary ones.
  far_points,   ///< Bounds of 1e9 to 1e15, and sides that differ by 0.001.
  noise,        ///< The likes of cos(pi / 2) where there should be zeros.
  big_m,        ///< Coefficients of 1e9 to 1e12 on variables between 0 and 1.
  large_sides,  ///< Sides and bounds of 1e7 to 1e12 that are tight.
  wide_entries  ///< Coefficients from 1e-4 to 1e4.
};

inline constexpr Hardship kHardships[] = {Hardship::penalties,   Hardship::far_points,
                                          Hardship::noise,       Hardship::big_m,
                                          Hardship::large_sides, Hardship::wide_entries};

std::string_view to_string(Hardship hardship);

/// A small integer problem that has been made hard, and that keeps its kind as its data changes.
class HardProblem {
 public:
  HardProblem(Hardship hardship, int seed);

  const Problem& problem() const { return problem_; }
  /// Changes the costs, the sides, the bounds or the matrix, and returns the parts that differ.
  Update change();

 private:
  Problem hardened(const Problem& easy) const;

  Hardship hardship_;
  Random random_;
  std::uint64_t hardening_seed_;
  Problem easy_;
  Problem problem_;
};

}  // namespace smm::test
