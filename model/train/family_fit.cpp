#include "model/train/torch_prelude.hpp"
// The prelude must come first.
#include <ATen/Parallel.h>
#include <ATen/TensorOperators.h>
#include <ATen/core/Tensor.h>
#include <ATen/core/grad_mode.h>
#include <ATen/ops/block_diag.h>
#include <ATen/ops/eye.h>
#include <ATen/ops/from_blob.h>
#include <ATen/ops/linalg_eigh.h>
#include <ATen/ops/linalg_qr.h>
#include <ATen/ops/stack.h>
#include <ATen/ops/zeros.h>
#include <ATen/ops/zeros_like.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/support/random.hpp"
#include "model/train/family_fit.hpp"
#include "model/train/learner.hpp"
#include "model/train/tensors.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

using at::Tensor;

// For the costs, and again for the sides.
constexpr std::int64_t kMostDirections = 64;
// The gradients of so many bases show the directions.
constexpr std::size_t kMostGradients = 4096;
// And so many samples the span of the inputs.
constexpr std::int64_t kMostInputs = 1024;
// Of the largest variance: a direction with less is the rounding of float32.
constexpr double kLeastVariance = 1e-9;
// Of the mean: a gradient that differs less from the others is not enlarged to their size.
constexpr double kLeastDifference = 1e-3;
// Of the largest deviation: whitening enlarges no direction by more than its inverse.
constexpr double kLeastDeviation = 0.02;
// Sharp boundaries need large logits, which Adam's small steps would be slow to reach.
constexpr double kScoreGain = 4.0;
constexpr double kWallGain = 16.0;
// Added to the threshold of a side at which a wall has never been.
constexpr double kUnseenSide = 1000.0;
constexpr double kLargestLogit = 20.0;
constexpr std::size_t kLeastBatches = 48;
constexpr double kAdamFloor = 1e-6;

// No copy: the tensor lives as long as the values do.
template <typename Number>
Tensor borrow(const std::vector<Number>& values, at::IntArrayRef shape) {
  return at::from_blob(const_cast<Number*>(values.data()), shape, at::dtype<Number>());
}

Tensor uniform(std::int64_t rows, std::int64_t columns, Random& random) {
  std::vector<float> values(rows * columns);
  for (float& value : values) value = static_cast<float>(random.uniform(-1.0, 1.0));
  return borrow(values, {rows, columns}).clone();
}

// Orthonormal columns: the principal directions of the rows, each of which counts alike.
Tensor directions_of(Tensor rows, Random& random) {
  const std::int64_t width = rows.size(1);
  rows = rows - rows.mean(0, true);
  const Tensor lengths = rows.square().sum(1, true).sqrt();
  rows = rows / (lengths + kLeastDifference * lengths.mean()).clamp_min(1e-300);
  Tensor span = at::eye(std::min(width, 2 * kMostDirections), at::kDouble);
  if (width > span.size(0)) {
    span = uniform(width, kMostDirections + 16, random).to(at::kDouble);
    for (int pass = 0; pass < 2; ++pass)
      span = std::get<0>(at::linalg_qr(rows.t().mm(rows.mm(span))));
  }
  rows = rows.mm(span);
  const auto [variances, vectors] = at::linalg_eigh(rows.t().mm(rows));
  const std::int64_t rank = (variances > kLeastVariance * variances.max()).sum().item().toLong();
  const std::int64_t count = std::clamp<std::int64_t>(rank, 1, kMostDirections);
  return span.mm(vectors.narrow(1, vectors.size(1) - count, count));
}

// Those of the gradients, but within those of the inputs where these are few.
Tensor directions_that_count(const Tensor& inputs, const Tensor& gradients, Random& random) {
  if (inputs.size(1) == 0) return at::zeros({0, 0}, at::kDouble);
  const Tensor span = directions_of(inputs, random);
  if (span.size(1) == kMostDirections) return directions_of(gradients, random);
  return span.mm(directions_of(gradients.mm(span), random));
}

// Summed over a batch; the first axis is that of the classes. It sends the gradient back too, by
// hand, since chances near zero would be denormal numbers, which are slow to multiply.
Tensor cross_entropy(const Tensor& logits, const Tensor& classes) {
  const Tensor behind = logits.detach() - logits.detach().amax(0, true);
  const Tensor odds = behind.clamp_min(-kLargestLogit).exp_();
  const Tensor total = odds.sum(0, true);
  const Tensor chances = odds / total;
  logits.backward(chances.scatter(0, classes, chances.gather(0, classes) - 1.0));
  return total.log().sum() - behind.gather(0, classes).sum();
}

// Invariant: `parts_` holds each layer's weights, inputs x outputs, and biases; then the own gains
// and the thresholds. Adam's two running means have the same sizes.
class WallScores {
 public:
  WallScores(const FamilyData& data, const Reduction& reduction, std::span<const int> hidden,
             Random& random)
      : model_(headless_model(data, reduction)) {
    const std::int64_t samples = std::ssize(data.objectives);
    const std::int64_t walls = std::ssize(data.walls);
    const std::vector<int> owners = own_walls(model_);
    std::vector<std::int64_t> places;
    for (std::int64_t i = 0; i < std::ssize(owners); ++i) {
      if (owners[i] == walls) continue;
      own_inputs_.push_back(i);
      places.push_back(owners[i]);
    }
    own_places_ = borrow(places, {std::ssize(places)}).clone();
    own_ = borrow(data.inputs, {samples, std::ssize(owners)})
               .index_select(1, borrow(own_inputs_, {std::ssize(places)}));
    points_ = borrow(reduction.points, {samples, reduction.layer.outputs});
    labels_ = borrow(data.labels, {samples, walls});
    unseen_ =
        kUnseenSide * at::stack({(labels_ >= 0).all(0), (labels_ <= 0).all(0)}).to(at::kFloat);

    std::int64_t width = points_.size(1);
    for (std::size_t k = 0; k <= hidden.size(); ++k) {
      const std::int64_t outputs = k < hidden.size() ? hidden[k] : walls;
      parts_.push_back(uniform(width, outputs, random) / std::sqrt(width));
      parts_.push_back(at::zeros({outputs}));
      width = outputs;
    }
    parts_.push_back(at::zeros({std::ssize(places)}));
    parts_.push_back(at::zeros({2, walls}));
    for (const Tensor& part : parts_) {
      means_.push_back(at::zeros_like(part));
      squares_.push_back(at::zeros_like(part));
      part.requires_grad_();
    }
  }

  // One step of Adam. Returns the sum of the batch's losses.
  double learn(const Tensor& batch, double learning_rate) {
    Tensor values = points_.index_select(0, batch);
    for (std::size_t k = 0; k + 2 < parts_.size(); k += 2)
      values = parts_[k + 1].addmm(k == 0 ? values : values.relu(), parts_[k]);
    values = (kScoreGain * values).index_add(1, own_places_, own_.index_select(0, batch) * gains());
    const Tensor limits = thresholds();
    const Tensor logits =
        at::stack({-values - limits[0], at::zeros_like(values), values - limits[1]});
    const Tensor classes = labels_.index_select(0, batch).to(at::kLong).unsqueeze(0) + 1;
    const Tensor loss = cross_entropy(logits, classes);

    const at::NoGradGuard no_gradients;
    const AdamStep step{.number = ++steps_, .floor = kAdamFloor};
    for (std::size_t k = 0; k < parts_.size(); ++k) {
      const Tensor slope = parts_[k].grad();
      parts_[k].mutable_grad().reset();
      if (slope.defined()) descend(step, learning_rate, slope, parts_[k], means_[k], squares_[k]);
    }
    return loss.item<double>();
  }

  FamilyModel model() const {
    FamilyModel model = model_;
    for (std::size_t k = 0; k + 2 < parts_.size(); k += 2) {
      const double gain = k + 4 == parts_.size() ? kScoreGain : 1.0;
      model.layers.push_back({static_cast<int>(parts_[k].size(0)),
                              static_cast<int>(parts_[k].size(1)), to_vector(gain * parts_[k].t()),
                              to_vector(gain * parts_[k + 1])});
    }
    model.own_gains.resize(model.entries.size());
    const std::vector<float> own = to_vector(gains());
    for (std::size_t k = 0; k < own.size(); ++k) model.own_gains[own_inputs_[k]] = own[k];
    model.thresholds = to_vector(thresholds().t());
    return model;
  }

 private:
  Tensor gains() const { return kWallGain * parts_[parts_.size() - 2]; }
  Tensor thresholds() const { return kWallGain * parts_.back() + unseen_; }

  FamilyModel model_;
  std::vector<std::int64_t> own_inputs_;  // Those whose wall varies,
  Tensor own_places_;                     // the places of those walls,
  Tensor own_;                            // and the samples' values.
  Tensor points_;
  Tensor labels_;
  Tensor unseen_;
  std::vector<Tensor> parts_;
  std::vector<Tensor> means_;
  std::vector<Tensor> squares_;
  std::int64_t steps_ = 0;
};

}  // namespace

Reduction reduce(const FamilyData& data, std::span<const std::size_t> distinct,
                 std::uint64_t seed) try {
  at::set_num_threads(1);  // Each operation is over before a second thread has woken.
  const std::int64_t samples = std::ssize(data.objectives);
  const std::int64_t width = std::ssize(data.entries);
  const auto costs = static_cast<std::int64_t>(cost_count(data));
  distinct = distinct.first(std::min(distinct.size(), kMostGradients));
  const std::vector<std::int64_t> chosen(distinct.begin(), distinct.end());
  const Tensor gradients = borrow(data.gradients, {samples, width})
                               .index_select(0, borrow(chosen, {std::ssize(chosen)}))
                               .to(at::kDouble);
  Random random(seed);
  const Tensor inputs = borrow(data.inputs, {samples, width});
  const Tensor some = inputs.slice(0, 0, samples, samples / kMostInputs + 1).to(at::kDouble);
  const auto within = [&](std::int64_t begin, std::int64_t end) {
    return directions_that_count(some.slice(1, begin, end), gradients.slice(1, begin, end), random);
  };
  const Tensor directions = at::block_diag({within(0, costs), within(costs, width)});

  const Tensor points = inputs.mm(directions.to(at::kFloat)).to(at::kDouble);
  const auto [variances, turn] = at::linalg_eigh(points.t().mm(points) / samples);
  const double least = std::max(kLeastDeviation * std::sqrt(variances.max().item<double>()), 1e-6);
  const Tensor deviations = variances.clamp_min(least * least).sqrt();
  const auto outputs = static_cast<int>(directions.size(1));
  return {{static_cast<int>(width), outputs, to_vector((directions.mm(turn) / deviations).t()),
           std::vector<float>(outputs)},
          to_vector((directions.mm(turn) * deviations).t()),
          to_vector(points.mm(turn) / deviations)};
} catch (...) {
  rethrow_plainly();
}

FamilyModel fit_wall_scores(const FamilyData& data, const Reduction& reduction,
                            const LearningSettings& settings, std::uint64_t seed,
                            const StopRequest& should_stop,
                            const std::function<void(int, double)>& on_epoch) try {
  Random random(seed, 1);
  WallScores scores(data, reduction, settings.hidden, random);
  std::vector<std::int64_t> order(data.size());
  std::iota(order.begin(), order.end(), 0);
  const std::size_t batches =
      std::min(data.size(), std::max(kLeastBatches, (data.size() - 1) / settings.batch_size + 1));
  for (int epoch = 0; epoch < settings.epochs; ++epoch) {
    random.shuffle(std::span(order));
    double loss = 0.0;
    double done = epoch;
    for (const Tensor& batch :
         borrow(order, {std::ssize(order)}).tensor_split(static_cast<std::int64_t>(batches))) {
      if (should_stop()) throw Stopped();
      const double cooling = 0.5 + 0.5 * std::cos(std::numbers::pi * done / settings.epochs);
      loss += scores.learn(batch, settings.learning_rate * cooling);
      done += 1.0 / static_cast<double>(batches);
    }
    if (!std::isfinite(loss))
      throw Error("the loss is not finite: learning.learning_rate is too high");
    on_epoch(epoch + 1, loss / static_cast<double>(data.size()));
  }
  return scores.model();
} catch (...) {
  rethrow_plainly();
}

}  // namespace smm
