#pragma once

#include <cmath>
#include <cstdint>
#include <span>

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

  /// The same for many weights. Each gradient is replaced by its descent.
  void turn_into_descents(std::span<float> gradients, std::span<float> means,
                          std::span<float> squares) const {
    const auto decay = static_cast<float>(square_decay);
    const auto mean_factor = static_cast<float>(1.0 / mean_correction());
    const auto square_factor = static_cast<float>(1.0 / square_correction());
    for (std::size_t k = 0; k < gradients.size(); ++k) {
      // So small an addend changes nothing, but keeps the slow subnormal numbers away.
      const float gradient = gradients[k] + 1e-15F;
      means[k] = gradient + float{kMeanDecay} * (means[k] - gradient);
      squares[k] = gradient * gradient + decay * (squares[k] - gradient * gradient);
      gradients[k] = mean_factor * means[k] /
                     (std::sqrt(square_factor * squares[k]) + static_cast<float>(floor));
    }
  }

  // The running means begin at zero, and so are too small by these factors.
  double mean_correction() const { return 1.0 - std::pow(kMeanDecay, number); }
  double square_correction() const { return 1.0 - std::pow(square_decay, number); }

  std::int64_t number;  ///< From 1.
  double square_decay = 0.999;
  double floor = 1e-8;  ///< Keeps the step finite for a weight whose gradient has always been zero.
};

}  // namespace smm
