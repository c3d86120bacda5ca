#include "model/train/torch_prelude.hpp"
// The prelude must come first.
// One header for each operator: torch/torch.h takes several times as long to compile.
#include <ATen/Context.h>
#include <ATen/Parallel.h>
#include <ATen/TensorOperators.h>
#include <ATen/core/Tensor.h>
#include <ATen/core/grad_mode.h>
#include <ATen/ops/from_blob.h>
#include <ATen/ops/linear.h>
#include <ATen/ops/softplus.h>
#include <ATen/ops/zeros_like.h>
#include <omp.h>

#include <cassert>
#include <cmath>
#include <type_traits>

#include "model/flat_weights.hpp"
#include "model/train/learner.hpp"
#include "model/train/tensors.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

using at::Tensor;

// The weight of 1 - cos beside the two cross-entropies of a face-aligned field.
constexpr double kCosineWeight = 3.0;
// Keeps the cosine of a direction of length zero, and its gradient, finite.
constexpr double kSquaredLengthFloor = 1e-12;
// The score of a place without an arm. Finite, so that no gradient is NaN.
constexpr double kAbsentScore = -1e9;
// Under this many weights, an operation is over before a second thread has woken.
constexpr std::size_t kWeightsForThreads = 20'000;

at::Device choose_device(int rank) {
  const auto devices = at::hasCUDA() ? static_cast<int>(at::getNumGPUs()) : 0;
  if (devices == 0) return at::kCPU;
  return {at::kCUDA, static_cast<at::DeviceIndex>(rank % devices)};
}

// No copy: the tensor lives as long as the values do.
template <typename Number>
Tensor borrow(std::span<Number> values) {
  using Plain = std::remove_const_t<Number>;
  return at::from_blob(const_cast<Plain*>(values.data()), {std::ssize(values)}, at::dtype<Plain>());
}

// A batch of face-aligned samples beside the network's answers. Each tensor is arms x samples:
// LibTorch vectorises along the last axis, and a handful of arms would not fill a vector.
class FaceBatch {
 public:
  FaceBatch(const Tensor& images, const Tensor& outputs, const Tensor& labels,
            const Tensor& cosines)
      : slopes_(images.select(2, 0).t().contiguous()),
        shown_(slopes_.sign()),
        labels_(labels.t().contiguous()) {
    const Tensor by_arm = cosines.permute({2, 1, 0}).contiguous();
    between_arms_ = by_arm.narrow(0, 0, labels_.size(0));
    to_exact_ = by_arm.select(0, labels_.size(0));
    const std::vector<Tensor> parts = outputs.permute({2, 1, 0}).contiguous().unbind(0);
    scores_ = parts[0] * shown_ + kAbsentScore * (1.0 - shown_);
    gates_ = parts[1];
    lengths_ = 0.5 * slopes_ * (parts[2] + (parts[2].square() + 4.0).sqrt());  // arm_weight
  }

  Tensor losses() const {
    const Tensor best = (labels_ * slopes_ + shown_ - 1.0).argmax(0, true);
    const Tensor lead_loss = -scores_.log_softmax(0).gather(0, best).squeeze(0);
    const Tensor gate_losses = at::softplus(gates_) - gates_ * (labels_ > 0).to(at::kFloat);
    const Tensor gate_loss = (gate_losses * (shown_ / shown_.sum(0).clamp_min(1.0))).sum(0);
    return lead_loss + gate_loss + kCosineWeight * (1.0 - cosine(lengths_ * gates_.sigmoid()));
  }

  // With gates open or shut, and the leading arm always open.
  Tensor solver_cosines() const {
    return cosine(lengths_ * (gates_ > 0).to(at::kFloat).scatter(0, scores_.argmax(0, true), 1.0));
  }

 private:
  // Of the sum of the unit arms with these weights, to the exact direction.
  Tensor cosine(const Tensor& weights) const {
    const Tensor squared = ((between_arms_ * weights).sum(1) * weights).sum(0);
    const Tensor ratio =
        (weights * to_exact_).sum(0) * squared.clamp_min(kSquaredLengthFloor).rsqrt();
    return ratio.clamp(-1.0, 1.0);  // Rounding passes 1 where opposite arms nearly cancel.
  }

  Tensor slopes_;
  Tensor shown_;  // 1 or 0.
  Tensor labels_;
  Tensor between_arms_;
  Tensor to_exact_;
  Tensor scores_;
  Tensor gates_;
  Tensor lengths_;
};

Tensor frame_cosines(const Tensor& outputs, const Tensor& labels) {
  const Tensor squared = (outputs * outputs).sum(1) * (labels * labels).sum(1);
  return (outputs * labels).sum(1) * squared.clamp_min(kSquaredLengthFloor).rsqrt();
}

}  // namespace

void rethrow_plainly() {
  try {
    throw;
  } catch (const c10::Error& error) {
    const std::string cause = error.what_without_backtrace();
    if (cause.find("allocate") == std::string::npos) {
      throw Error("LibTorch failed: " + cause.substr(0, cause.find('\n')));
    }
  } catch (const std::bad_alloc&) {
    // The same advice holds.
  }
  throw Error("out of memory while training; lower training.batch_size or network.hidden");
}

struct Learner::Tensors {
  Tensor load(std::span<const float> values, at::IntArrayRef shape) const {
    return borrow(values).view(shape).to(weights.device());
  }

  Tensor load_images(std::span<const float> images) const {
    return load(images, {-1, view_count(field), input_size(field)});
  }

  Tensor forward(const Tensor& images) const {
    Tensor values = images.view({-1, images.size(2)});
    const std::vector<Tensor> parts = weights.split_with_sizes(part_sizes);
    for (std::size_t k = 0; k < parts.size(); k += 2) {
      if (k > 0) values = values.relu();
      values = at::linear(values, parts[k].view({-1, values.size(1)}), parts[k + 1]);
    }
    return values.view({images.size(0), images.size(1), -1});
  }

  // The sum of the losses. Also that of the cosines, where `cosine` is given.
  Tensor loss(const Samples& batch, double* cosine = nullptr) const {
    const Tensor images = load_images(batch.images);
    const Tensor labels = load(batch.labels, {-1, label_size(field)});
    const Tensor outputs = forward(images);
    Tensor losses;
    switch (task_of(field).loss) {
      case Loss::arms: {
        const FaceBatch face(images, outputs, labels,
                             load(batch.cosines, {-1, field.arms, field.arms + 1}));
        if (cosine != nullptr) *cosine = face.solver_cosines().sum().item<double>();
        losses = face.losses();
        break;
      }
      case Loss::cosine: {
        const Tensor cosines = frame_cosines(outputs.squeeze(1), labels);
        if (cosine != nullptr) *cosine = cosines.sum().item<double>();
        losses = 1.0 - cosines;
        break;
      }
    }
    return losses.sum();
  }

  Field field;
  std::vector<std::int64_t> part_sizes;  // Of each layer's weights and of its biases.
  Tensor weights;                        // One tensor, so that a step is a few operations.
  Tensor means;
  Tensor squares;
  std::int64_t steps = 0;
};

Learner::Learner(const Network& network, int rank) : tensors_(std::make_unique<Tensors>()) {
  // LibTorch's own default counts the machine's cores; OpenMP's, those that the process may use.
  at::set_num_threads(weight_count(network.layers) < kWeightsForThreads ? 1
                                                                        : omp_get_max_threads());
  tensors_->field = network.field;
  for (const Layer& layer : network.layers) {
    tensors_->part_sizes.push_back(std::ssize(layer.weights));
    tensors_->part_sizes.push_back(std::ssize(layer.biases));
  }
  const std::vector<float> weights = flat_weights(network.layers);
  tensors_->weights = borrow(std::span(weights)).clone().to(choose_device(rank));
  tensors_->means = at::zeros_like(tensors_->weights);
  tensors_->squares = at::zeros_like(tensors_->weights);
  tensors_->weights.requires_grad_();
}

Learner::~Learner() = default;

std::string Learner::device() const { return tensors_->weights.device().str(); }

std::vector<float> Learner::outputs(std::span<const float> images) const {
  const at::NoGradGuard no_gradients;
  return to_vector(tensors_->forward(tensors_->load_images(images)));
}

Learner::Score Learner::score(const Samples& batch) const {
  const at::NoGradGuard no_gradients;
  Score score;
  score.loss = tensors_->loss(batch, &score.cosine).item<double>();
  return score;
}

double Learner::gradient(const Samples& batch, std::span<double> gradient) {
  assert(std::ssize(gradient) == tensors_->weights.numel() && !tensors_->weights.grad().defined());
  const Tensor loss = tensors_->loss(batch);
  loss.backward();
  borrow(gradient).copy_(tensors_->weights.grad());
  tensors_->weights.mutable_grad().reset();
  return loss.item<double>();
}

void Learner::step(std::span<const double> gradient, double learning_rate) {
  const at::NoGradGuard no_gradients;
  Tensors& t = *tensors_;
  const Tensor slope = borrow(gradient).to(t.weights.device(), at::kFloat);
  descend({.number = ++t.steps}, learning_rate, slope, t.weights, t.means, t.squares);
}

Learner::State Learner::state() const {
  return {to_vector(tensors_->weights), to_vector(tensors_->means), to_vector(tensors_->squares),
          tensors_->steps};
}

void Learner::restore(const State& state) {
  const at::NoGradGuard no_gradients;
  tensors_->weights.copy_(borrow(std::span(state.weights)));
  tensors_->means.copy_(borrow(std::span(state.gradient_means)));
  tensors_->squares.copy_(borrow(std::span(state.gradient_squares)));
  tensors_->steps = state.steps;
}

}  // namespace smm
