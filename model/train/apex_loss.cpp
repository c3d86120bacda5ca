// LibTorch 1.13 uses vectors of types that are not yet complete. Clang, and so clang-tidy, refuses
// that where libstdc++ makes std::vector constexpr, so leave that out for <vector> alone. The
// renamed function is one that <string> has already declared constexpr.
#ifdef __clang__
#include <string>
#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
#define __fill_a1 __fill_bits
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
#endif

#include "model/train/apex_loss.hpp"

#include <ATen/Parallel.h>
#include <ATen/TensorOperators.h>
#include <ATen/core/Tensor.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/from_blob.h>
#include <ATen/ops/hardtanh.h>
#include <ATen/ops/ones_like.h>
#include <ATen/ops/softplus.h>
#include <ATen/ops/zeros.h>
#include <ATen/ops/zeros_like.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "model/looks.hpp"

namespace smm {
namespace {

using at::Tensor;

// The looks are chaotic, so the gradient keeps only this share of itself through each.
constexpr double kGradientMemory = 0.96;
// The loss is taken after the first stage, and after the last rounds of the second.
constexpr double kFirstStageShare = 0.3;
constexpr int kJudgedRounds = 2;
constexpr double kDistanceWeight = 0.05;
// A cross-entropy above this counts only by its logarithm: where walls tie, the label is chance.
constexpr double kSurprise = 4.0;
constexpr double kLeastEntropy = 1e-2;
constexpr double kLeastDistance = 1e-5;

float* row(const Tensor& tensor, std::size_t k) {
  return tensor.data_ptr<float>() + k * tensor.stride(0);
}

// The images of a batch, as tensors of samples x 1 x walls, or of samples x 1 x 1.
struct Images {
  // `adjust` is given each sample's number and its image.
  template <typename Adjust>
  Images(std::span<const ApexSample> batch, const Adjust& adjust) {
    Budget budget;
    for (std::size_t k = 0; k < batch.size(); ++k) {
      ApexImage& image = *images.emplace_back(&arena.make<ApexImage>(batch[k].problem, 1, arena));
      image.take(budget);
      adjust(k, image);
      image.factorise(budget);
      walls = std::max<std::int64_t>(walls, image.walls());
    }
    for (Tensor* tensor : {&lower, &upper, &cost, &shown, &optimum, &labels, &homes, &is_wall})
      *tensor = at::zeros({std::ssize(batch), 1, walls});
    counts = at::zeros({std::ssize(batch), kApexSums, 1});
    shape = at::zeros({std::ssize(batch), 1, 1});
    lower.fill_(-kNoSide);
    upper.fill_(kNoSide);
    for (std::size_t k = 0; k < batch.size(); ++k) load(k, batch[k]);
    homes = homes.to(at::kLong);
    middle = 0.5 * (lower + upper);
    width = upper - lower;
    is_ranged = (width > 0).to(at::kFloat);
  }

  void load(std::size_t k, const ApexSample& sample) const {
    const ApexImage& image = *images[k];
    std::ranges::copy(image.lower(), row(lower, k));
    std::ranges::copy(image.upper(), row(upper, k));
    std::ranges::copy(image.cost(), row(cost, k));
    std::fill_n(row(shown, k), image.walls(), 1.0F);
    image.write_values(sample.x, {row(optimum, k), image.cost().size()});
    for (int w = 0; w < image.walls(); ++w) {
      if (image.home(w) < 0) continue;
      row(homes, k)[w] = static_cast<float>(image.home(w));
      row(is_wall, k)[w] = 1.0F;
      row(labels, k)[w] = sample.sides[image.user_wall(w)];
    }
    std::ranges::copy(sum_counts(image), row(counts, k));
    *row(shape, k) = image.shape();
  }

  // From a tensor by the walls of the whole images.
  Tensor pick(const Tensor& whole) const { return whole.gather(2, homes) * is_wall; }

  Tensor project_plainly(const Tensor& forces) const {
    const Tensor given = forces.contiguous();
    Tensor moves = at::zeros_like(given);
    for (std::size_t k = 0; k < images.size(); ++k)
      images[k]->projection().apply(row(given, k), row(moves, k));
    return moves;
  }

  // The solver's own projection. It is symmetric, so it also carries the gradient back. A change of
  // the walls' squared weights, `heavier`, acts as a force against their moves.
  Tensor project(const Tensor& forces, const Tensor& heavier) const {
    Tensor moves = project_plainly(forces.detach());
    const Tensor all = heavier.defined() ? forces - heavier * moves : forces;
    if (!all.requires_grad()) return moves;
    all.register_hook([this](const Tensor& gradient) { return project_plainly(gradient); });
    return (all - all.detach()) + moves;
  }

  Arena arena;
  std::vector<ApexImage*> images;
  std::int64_t walls = kPadding;
  Tensor lower, upper, middle, width, is_ranged, cost, shown, optimum, labels, counts, shape;
  Tensor homes, is_wall;
};

// A member of LookWeights or ScoreWeights, as a matrix for each sample.
Tensor part(const Tensor& weights, std::size_t offset, std::int64_t rows, std::int64_t columns) {
  return weights.narrow(1, static_cast<std::int64_t>(offset / sizeof(float)), rows * columns)
      .view({-1, rows, columns});
}

// See model/looks.cpp and model/look_kernels.cpp, whose names this keeps.
class Unrolled {
 public:
  // A stage at the apex.
  explicit Unrolled(const Images& images)
      : in_(images),
        forces_(-images.cost),
        constants_(at::cat({images.shape * images.shown, images.shown}, 1)),
        floors_(at::from_blob(const_cast<float*>(kSumFloors), {kApexSums, 1})) {
    values_ = moves_ = mean_values_ = log_weights_ = at::zeros_like(in_.cost);
    multipliers_ = multiplier_moves_ = mean_multipliers_ = values_;
    value_unit_ = multiplier_unit_ = at::ones_like(in_.shape);
    step_change_ = momentum_change_ = at::zeros_like(in_.shape);
  }

  // The stage after `whole`. Its images hold the weights, and `offsets` what they make of values
  // that are 0; the gradient reaches the log_weights through a further factor of 1.
  Unrolled(const Images& images, const Unrolled& whole, const Tensor& log_weights,
           const Tensor& offsets)
      : Unrolled(images) {
    log_weights_ = in_.pick(log_weights);
    const Tensor weights = log_weights_.detach().exp();
    factor_ = (log_weights_ - log_weights_.detach()).exp();
    heavier_ = factor_.square() - 1.0;
    const Tensor values = in_.pick(whole.mean_values_) * weights + offsets;
    values_ = mean_values_ = in_.project(values * (heavier_ + 1.0), heavier_);
    multipliers_ = mean_multipliers_ = in_.pick(whole.mean_multipliers_) / weights;
    forces_ = -(in_.cost + multipliers_);
    value_unit_ = whole.value_unit_;
    multiplier_unit_ = whole.multiplier_unit_;
  }

  const Tensor& sides() const { return sides_; }

  void look(const Tensor& weights) {
    const std::vector<Tensor> scalars = part(weights, 0, 6, 1).split(1, 1);
    const auto scalar = [&](std::size_t offset) { return scalars[offset / sizeof(float)]; };
    const Tensor step = (scalar(offsetof(LookWeights, log_step)) + step_change_).exp();
    const Tensor forgetting = scalar(offsetof(LookWeights, forgetting)).sigmoid();
    moves_ = step * value_unit_ / multiplier_unit_ * in_.project(forces_, heavier_) +
             (scalar(offsetof(LookWeights, momentum)) + momentum_change_) * moves_;
    values_ = values_ + moves_;
    mean_values_ = mean_values_ + forgetting * (values_ - mean_values_);

    const std::vector<Tensor> seen = channels();
    const Tensor neurons = hidden(at::cat(seen, 1), weights, offsetof(LookWeights, hidden));
    const std::vector<Tensor> outputs =
        part(weights, offsetof(LookWeights, outputs), 3, kApexWidth).bmm(neurons).split(1, 1);
    const Tensor gain = scalar(offsetof(LookWeights, log_gain)).exp() *
                        at::hardtanh(outputs[0] + 1.0, kLeastGain, kMostGain);
    Tensor next =
        seen[kMultiplier] * (at::hardtanh(outputs[1], -kMostGrowth, kMostGrowth) + 1.0) +
        at::hardtanh(outputs[2]) * seen[kMultiplierMove] +
        gain * (seen[kViolation] + scalar(offsetof(LookWeights, violation_lead)) * seen[kMove]);
    next = next * (1.0 - in_.is_ranged * (next.detach() < 0).to(at::kFloat));
    const Tensor multipliers = next * weighed(sides_) * multiplier_unit_;
    multiplier_moves_ = multipliers - multipliers_;
    multipliers_ = multipliers;
    mean_multipliers_ = mean_multipliers_ + forgetting * (multipliers_ - mean_multipliers_);
    forces_ =
        -(in_.cost + multipliers_ + scalar(offsetof(LookWeights, force_lead)) * multiplier_moves_);

    const Tensor nearness = (1.0 - seen[kViolation].abs() / kChannelReach).relu() * in_.is_ranged;
    const Tensor sums =
        at::cat({seen[kMove].square(), (multiplier_moves_ / weighed(multiplier_unit_)).square(),
                 next.abs(), nearness},
                1)
            .sum(2, true);
    control(weights, sums, neurons);
    for (const Tensor& state : {values_, multipliers_}) {
      if (state.requires_grad())
        state.register_hook([](const Tensor& gradient) { return gradient * kGradientMemory; });
    }
  }

  Tensor head(const Tensor& weights) {
    const Tensor seen = at::cat(channels(), 1);
    return part(weights, offsetof(ScoreWeights, direct), 1, kApexChannels).bmm(seen) +
           part(weights, offsetof(ScoreWeights, outputs), 1, kApexWidth)
               .bmm(hidden(seen, weights, offsetof(ScoreWeights, hidden))) +
           part(weights, offsetof(ScoreWeights, bias), 1, 1);
  }

  // By wall.
  Tensor entropies(const Tensor& logits) const {
    const Tensor signs = 1.0 - 2.0 * (in_.labels == sides_).to(at::kFloat);
    return kSurprise * (at::softplus(signs * logits) / kSurprise).log1p() * in_.is_ranged;
  }

  // Roots and logarithms give easy and hard samples a like say.
  Tensor losses(const Tensor& entropy) const {
    const Tensor distance = (mean_values_ - in_.optimum).square().sum(2, true) /
                            (in_.optimum.square().sum(2, true) + kLeastDistance);
    return (entropy + kLeastEntropy).sqrt() +
           0.5 * kDistanceWeight * (distance + kLeastDistance).log();
  }

 private:
  Tensor weighed(const Tensor& tensor) const {
    return factor_.defined() ? tensor * factor_ : tensor;
  }

  std::vector<Tensor> channels() {
    const Tensor ahead = (values_ + multipliers_ * (value_unit_ / multiplier_unit_)).detach();
    const Tensor is_upper = ahead > in_.middle;
    sides_ = 2.0 * is_upper.to(at::kFloat) - 1.0;
    const Tensor by_value = weighed(sides_) / value_unit_;
    const Tensor by_multiplier = sides_ / weighed(multiplier_unit_);
    const Tensor violation = at::hardtanh(
        (values_ - in_.upper.where(is_upper, in_.lower)) * by_value, kFarViolation, kNoSide);
    return {multipliers_ * by_multiplier,
            violation,
            moves_ * by_value,
            multiplier_moves_ * by_multiplier,
            mean_multipliers_ * by_multiplier,
            violation + (mean_values_ - values_) * by_value,
            (1.0 - in_.width / (kChannelReach * value_unit_.detach())).relu(),
            log_weights_};
  }

  Tensor hidden(const Tensor& seen, const Tensor& weights, std::size_t offset) const {
    const Tensor inputs = at::hardtanh(seen, -kChannelReach, kChannelReach);
    return part(weights, offset, kApexWidth, kApexChannels + 2)
        .bmm(at::cat({inputs, constants_}, 1))
        .relu();
  }

  void control(const Tensor& weights, const Tensor& sums, const Tensor& neurons) {
    const Tensor means =
        (neurons * in_.shown).sum(2, true) / in_.counts.narrow(1, kApexSums - 1, 1);
    const Tensor inputs = at::cat(
        {(sums / in_.counts + floors_).log(), means, in_.shape, at::ones_like(in_.shape)}, 1);
    const Tensor layer = part(weights, offsetof(LookWeights, controls), kControls, kControlInputs);
    const std::vector<Tensor> controls =
        at::hardtanh(layer.bmm(inputs), -kMostControl, kMostControl).split(1, 1);
    value_unit_ = value_unit_ * controls[0].exp();
    multiplier_unit_ = multiplier_unit_ * controls[1].exp();
    step_change_ = controls[2];
    momentum_change_ = controls[3];
  }

  const Images& in_;
  Tensor forces_, constants_, floors_, sides_, log_weights_, factor_, heavier_;
  Tensor values_, moves_, mean_values_, multipliers_, multiplier_moves_, mean_multipliers_;
  Tensor value_unit_, multiplier_unit_, step_change_, momentum_change_;
};

// A copy for each sample, so that each has a gradient of its own.
Tensor copies(std::span<const float> weights, std::int64_t count) {
  return at::from_blob(const_cast<float*>(weights.data()), {1, std::ssize(weights)})
      .repeat({count, 1});
}

}  // namespace

std::vector<ApexVerdict> judge_looks(const ApexWeights& weights, std::span<const ApexSample> batch,
                                     const LookCounts& counts, bool with_gradient) {
  at::set_num_threads(1);  // An operation is over before a second thread has woken.
  const std::int64_t count = std::ssize(batch);
  const Tensor all = at::cat({copies(weights.looks, count), copies(weights.score, count)}, 1)
                         .requires_grad_(with_gradient);
  const std::vector<Tensor> parts = all.split(std::ssize(weights.looks), 1);
  const std::vector<Tensor> looks = parts[0].split(kLookWeights, 1);
  const std::vector<Tensor> heads = parts[1].split(kScoreWeights, 1);

  const Images whole_images(batch, [](std::size_t, ApexImage&) {});
  Unrolled whole(whole_images);
  for (int look = 0; look < counts[kWhole]; ++look)
    whole.look(looks[weights.place_of(kWhole, look)]);
  const Tensor first_logits = whole.head(heads[kFirstLogit]);
  const Tensor log_weights =
      at::hardtanh(whole.head(heads[kLogWeight]), -kMostLogWeight, kMostLogWeight);

  const Tensor offsets = at::zeros_like(first_logits);
  const Tensor is_weighed = at::zeros_like(first_logits);
  const Images images(batch, [&](std::size_t k, ApexImage& image) {
    std::vector<float> by_wall(image.walls());
    std::vector<float> multipliers(by_wall.size());
    for (int w = 0; w < image.walls(); ++w) {
      by_wall[w] = focus_weight(image, w, row(first_logits, k)[w], row(log_weights, k)[w]);
      row(is_weighed, k)[w] = is_in_doubt(image, w) ? 1.0F : 0.0F;
    }
    image.focus(by_wall, {row(whole.sides(), k), by_wall.size()}, row(offsets, k),
                multipliers.data());
  });
  Unrolled focused(images, whole, log_weights * is_weighed,
                   offsets.narrow(2, 0, images.walls) * images.is_wall);

  const Tensor order = whole_images.counts.narrow(1, 0, 1);
  const Tensor first_entropies = whole.entropies(first_logits);
  const Tensor first_entropy = first_entropies.sum(2, true);
  const Tensor settled = first_entropy - images.pick(first_entropies).sum(2, true);
  Tensor losses = kFirstStageShare * whole.losses(first_entropy / order);
  Tensor logits;
  const int judged = std::min(counts[kFocused] / kLooksPerRound, kJudgedRounds);
  for (int look = 0; look < counts[kFocused]; ++look) {
    focused.look(looks[weights.place_of(kFocused, look)]);
    const int left = counts[kFocused] - 1 - look;
    if (left % kLooksPerRound != 0 || left / kLooksPerRound >= judged) continue;
    logits = focused.head(heads[kLastLogit]);
    const Tensor entropy = settled + (focused.entropies(logits) * images.is_wall).sum(2, true);
    losses = losses + focused.losses(entropy / order) / judged;
  }
  if (with_gradient) losses.sum().backward();

  std::vector<ApexVerdict> verdicts(batch.size());
  for (std::size_t k = 0; k < batch.size(); ++k) {
    verdicts[k].loss = *row(losses, k);
    verdicts[k].logits.assign(row(logits, k), row(logits, k) + images.images[k]->walls());
    if (!with_gradient) continue;
    const float* gradient = row(all.grad(), k);
    verdicts[k].gradient.assign(gradient, gradient + all.size(1));
  }
  return verdicts;
}

}  // namespace smm
