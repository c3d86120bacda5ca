// What the fits share. Include it after torch_prelude.hpp.
#pragma once

#include <ATen/TensorOperators.h>
#include <ATen/core/Tensor.h>

#include <cmath>
#include <cstdint>
#include <vector>

namespace smm {

inline std::vector<float> to_vector(const at::Tensor& tensor) {
  const at::Tensor flat = tensor.detach().to(at::kCPU, at::kFloat).contiguous();
  return {flat.data_ptr<float>(), flat.data_ptr<float>() + flat.numel()};
}

/// Not torch::optim::Adam: its state, which a checkpoint needs, differs between versions.
struct AdamStep {
  /// Changes the weights and the gradient's two running means in place.
  void take(const at::Tensor& gradient, const at::Tensor& weights, const at::Tensor& means,
            const at::Tensor& squares) const {
    constexpr double kMeanDecay = 0.9;
    constexpr double kSquareDecay = 0.999;
    const auto count = static_cast<double>(number);
    means.lerp_(gradient, 1.0 - kMeanDecay);
    squares.lerp_(gradient * gradient, 1.0 - kSquareDecay);
    const at::Tensor scale = (squares / (1.0 - std::pow(kSquareDecay, count))).sqrt_().add_(floor);
    weights.addcdiv_(means, scale, -learning_rate / (1.0 - std::pow(kMeanDecay, count)));
  }

  std::int64_t number;  ///< From 1.
  double learning_rate;
  double floor = 1e-8;  ///< Keeps the step finite for a weight whose gradient has always been zero.
};

}  // namespace smm
