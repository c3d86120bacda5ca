#pragma once

#include <cmath>
#include <cstdint>

namespace smm {

/// One step of Adam (Kingma and Ba).
struct AdamStep {
  static constexpr double kMeanDecay = 0.9;

  /// Updates the two running means of one weight's gradient, and returns how far it is to fall, in
  /// learning rates.
  double descent(double gradient, double& mean, double& square) const {
    mean = std::lerp(gradient, mean, kMeanDecay);
    square = std::lerp(gradient * gradient, square, square_decay);
    return mean / mean_correction() / (std::sqrt(square / square_correction()) + floor);
  }

  // The running means begin at zero, and so are too small by these factors.
  double mean_correction() const { return 1.0 - std::pow(kMeanDecay, number); }
  double square_correction() const { return 1.0 - std::pow(square_decay, number); }

  std::int64_t number;  ///< From 1.
  double square_decay = 0.999;
  double floor = 1e-8;  ///< Keeps the step finite for a weight whose gradient has always been zero.
};

}  // namespace smm
