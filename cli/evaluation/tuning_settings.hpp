#pragma once

namespace smm {

/// Antithetic evolution strategies on the logarithm of a solve's cost.
struct TuningSettings {
  int generations = 200;
  int pairs = 48;                 ///< Opposite changes of the weights that a generation tries.
  int problems = 16;              ///< Problems that each pair is tried on.
  double noise = 0.1;             ///< The standard deviation of those changes.
  double learning_rate = 0.03;    ///< Adam's, at the start; it falls to zero.
  int validation_problems = 400;  ///< Held-out problems that choose the generation to keep.
};

}  // namespace smm
