// What the fits share. Include it after torch_prelude.hpp.
#pragma once

#include <ATen/TensorOperators.h>
#include <ATen/core/Tensor.h>

#include <vector>

#include "model/adam.hpp"

namespace smm {

inline std::vector<float> to_vector(const at::Tensor& tensor) {
  const at::Tensor flat = tensor.detach().to(at::kCPU, at::kFloat).contiguous();
  return {flat.data_ptr<float>(), flat.data_ptr<float>() + flat.numel()};
}

/// AdamStep::descent on tensors, in place. Not torch::optim::Adam: its state, which a checkpoint
/// needs, differs between versions.
inline void descend(const AdamStep& step, double learning_rate, const at::Tensor& gradient,
                    const at::Tensor& weights, const at::Tensor& means, const at::Tensor& squares) {
  means.lerp_(gradient, 1.0 - AdamStep::kMeanDecay);
  squares.lerp_(gradient * gradient, 1.0 - step.square_decay);
  const at::Tensor scale = (squares / step.square_correction()).sqrt_().add_(step.floor);
  weights.addcdiv_(means, scale, -learning_rate / step.mean_correction());
}

}  // namespace smm
