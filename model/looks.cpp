#include "model/looks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace smm {
namespace {

constexpr std::size_t kStateArrays = 7;
// Beyond this logit a wall leaves the image. One that leaves wrongly costs several steps.
constexpr float kSureLogit = 6.0F;
// The first looks find the problem's scale, so their units may grow.
constexpr int kLooksToSettle = 12;
constexpr float kHarmlessGrowth = 2.0F;
constexpr float kHopelessGrowth = 30.0F;
constexpr float kLeastPace = 0.5F;
// Cycles.
constexpr double kLookWork = 500.0;
constexpr double kWallWork = 12.0;

LookArrays arrays_in(std::span<float> state, const ApexImage& image) {
  const auto part = [&](std::size_t k) { return state.data() + k * float_stride(image.walls()); };
  return {image.walls(),
          image.lower().data(),
          image.upper().data(),
          image.cost().data(),
          part(0),
          part(1),
          part(2),
          part(3),
          part(4),
          part(5),
          part(6)};
}

}  // namespace

bool is_in_doubt(const ApexImage& image, int wall) {
  const float lower = image.lower()[wall];
  const float upper = image.upper()[wall];
  return lower != upper && std::min(-lower, upper) < kNoSide;
}

float focus_weight(const ApexImage& image, int wall, float logit, float log_weight) {
  const bool is_row = wall >= image.first_row();
  const bool is_equality = image.lower()[wall] == image.upper()[wall];
  // The image has weighed equalities and free columns already. Their opposites play no part.
  if (!is_in_doubt(image, wall)) return is_equality == is_row ? 1.0F : 0.0F;
  if ((is_row ? -logit : logit) > kSureLogit) return 0.0F;
  return std::exp(std::clamp(log_weight, -kMostLogWeight, kMostLogWeight));
}

std::array<float, kApexSums> sum_counts(const ApexImage& image) {
  const auto count = [](int number) { return static_cast<float>(std::max(number, 1)); };
  const float order = count(std::min(image.columns(), image.rows()));
  return {order, order, count(image.columns()), count(image.walls())};
}

double Looks::bytes_needed(const Matrix& matrix) {
  return sizeof(float) * (kStateArrays + 3.0) *
         float_stride(padded(matrix.rows()) + padded(matrix.columns()));
}

Looks::Looks(ApexImage& image, const ApexWeights& weights, Arena& arena, InstructionSet set)
    : image_(image),
      weights_(weights),
      kernels_(look_kernels(set)),
      state_(arena.take<float>(kStateArrays * float_stride(image.walls()))),
      arrays_(arrays_in(state_, image)),
      forces_(arena.take<float>(image.walls())),
      pull_(arena.take<float>(image.walls())),
      sides_(arena.take<float>(image.walls())) {}

void Looks::begin() {
  std::ranges::fill(state_, 0.0F);
  scalars_.value_unit = scalars_.multiplier_unit = 1.0F;
  taken_ = 0;
  begin_stage(kWhole);
}

// From the means, and at rest.
void Looks::begin_stage(ApexStage stage) {
  stage_ = stage;
  arrays_.walls = image_.walls();
  for (int w = 0; w < arrays_.walls; ++w) {
    arrays_.moves[w] = arrays_.multiplier_moves[w] = 0.0F;
    arrays_.multipliers[w] = arrays_.mean_multipliers[w];
    forces_[w] = -(arrays_.cost[w] + arrays_.multipliers[w]);
  }
  scalars_.shape = image_.shape();
  step_change_ = momentum_change_ = 0.0F;
  units_before_stage_ = units();
  taken_in_stage_ = 0;
}

void Looks::focus(const Scores& scores) {
  const std::span<float> weights = forces_;
  kernels_.score(arrays_, weights_.head(kLogWeight), scalars_, weights.data(), sides_.data());
  for (int w = 0; w < arrays_.walls; ++w)
    weights[w] = focus_weight(image_, w, scores.logits[w], weights[w]);
  image_.focus(weights, scores.sides, arrays_.mean_values, arrays_.mean_multipliers);
  for (int w = 0; w < image_.walls(); ++w)
    arrays_.log_weights[w] = image_.home(w) < 0 ? 0.0F : std::log(weights[image_.home(w)]);
  begin_stage(kFocused);
}

double Looks::work() const {
  return image_.projection().work() + kLookWork + kWallWork * image_.walls();
}

// The units shrink while the looks converge. Where they grow again, as in some large games, the
// steps are too long.
float Looks::safe_pace() {
  least_units_ = taken_ <= kLooksToSettle ? units() : std::min(least_units_, units());
  return std::clamp(std::sqrt(kHarmlessGrowth * least_units_ / units()), kLeastPace, 1.0F);
}

bool Looks::has_diverged() const {
  return stage_ == kFocused && units() > kHopelessGrowth * units_before_stage_;
}

bool Looks::look() {
  if (stage_ == kFocused && taken_in_stage_ == 0) {
    image_.projection().apply(arrays_.mean_values, arrays_.values);
    std::copy_n(arrays_.values, arrays_.walls, arrays_.mean_values);
  }
  ++taken_;
  const LookWeights weights = weights_.look(stage_, taken_in_stage_++);
  scalars_.step = safe_pace() * std::exp(weights.log_step + step_change_);
  scalars_.momentum = weights.momentum + momentum_change_;
  scalars_.gain = std::exp(weights.log_gain);
  scalars_.forgetting = 1.0F / (1.0F + std::exp(-weights.forgetting));
  scalars_.force_lead = weights.force_lead;
  image_.projection().apply(forces_.data(), pull_.data());
  float inputs[kControlInputs];
  kernels_.look(arrays_, weights, scalars_, pull_.data(), forces_.data(), inputs);

  const std::array<float, kApexSums> counts = sum_counts(image_);
  for (int k = 0; k < kApexSums; ++k) inputs[k] = std::log(inputs[k] / counts[k] + kSumFloors[k]);
  for (int k = kApexSums; k < kApexSums + kApexWidth; ++k) inputs[k] /= counts.back();
  inputs[kControlInputs - 2] = scalars_.shape;
  inputs[kControlInputs - 1] = 1.0F;

  float controls[kControls];
  for (int k = 0; k < kControls; ++k) {
    const float sum =
        std::inner_product(inputs, inputs + kControlInputs, weights.controls[k], 0.0F);
    if (!std::isfinite(sum)) return false;
    controls[k] = std::clamp(sum, -kMostControl, kMostControl);
  }
  scalars_.value_unit *= std::exp(controls[0]);
  scalars_.multiplier_unit *= std::exp(controls[1]);
  step_change_ = controls[2];
  momentum_change_ = controls[3];
  return true;
}

Looks::Scores Looks::score() {
  kernels_.score(arrays_, weights_.head(stage_ == kWhole ? kFirstLogit : kLastLogit), scalars_,
                 pull_.data(), sides_.data());
  return {pull_.first(arrays_.walls),
          sides_.first(arrays_.walls),
          {arrays_.mean_multipliers, static_cast<std::size_t>(arrays_.walls)}};
}

void Looks::write_point(std::span<double> x) const { image_.write_point(arrays_.mean_values, x); }

}  // namespace smm
