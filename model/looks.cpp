#include "model/looks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace smm {
namespace {

constexpr std::size_t kStateArrays = 6;
// Cycles.
constexpr double kLookWork = 500.0;
constexpr double kWallWork = 12.0;

LookArrays arrays_in(std::span<float> state, const ApexImage& image) {
  const auto part = [&](std::size_t k) { return state.data() + k * image.walls(); };
  return {image.walls(),
          image.lower().data(),
          image.upper().data(),
          image.cost().data(),
          part(0),
          part(1),
          part(2),
          part(3),
          part(4),
          part(5)};
}

}  // namespace

double Looks::bytes_needed(const Matrix& matrix) {
  return sizeof(float) * (kStateArrays + 3.0) * (padded(matrix.rows()) + padded(matrix.columns()));
}

Looks::Looks(const ApexImage& image, const ApexWeights& weights, Arena& arena, InstructionSet set)
    : image_(image),
      weights_(weights),
      kernels_(look_kernels(set)),
      state_(arena.take<float>(kStateArrays * image.walls())),
      arrays_(arrays_in(state_, image)),
      forces_(arena.take<float>(image.walls())),
      pull_(arena.take<float>(image.walls())),
      sides_(arena.take<float>(image.walls())) {}

void Looks::begin() {
  std::ranges::fill(state_, 0.0F);
  std::ranges::transform(image_.cost(), forces_.begin(), std::negate<>());
  scalars_ = {1.0F, 1.0F,
              std::log(static_cast<float>(image_.columns()) / static_cast<float>(image_.rows()))};
  step_change_ = momentum_change_ = 0.0F;
  taken_ = 0;
}

double Looks::work() const {
  return image_.projection().work() + kLookWork + kWallWork * image_.walls();
}

bool Looks::look() {
  const LookWeights weights = weights_.look(taken_++);
  scalars_.step = std::exp(weights.log_step + step_change_);
  scalars_.momentum = weights.momentum + momentum_change_;
  scalars_.gain = std::exp(weights.log_gain);
  scalars_.forgetting = 1.0F / (1.0F + std::exp(-weights.forgetting));
  scalars_.force_lead = weights.force_lead;
  image_.projection().apply(forces_.data(), pull_.data());
  float inputs[kControlInputs];
  kernels_.look(arrays_, weights, scalars_, pull_.data(), forces_.data(), inputs);

  const auto columns = static_cast<float>(image_.columns());
  const auto walls = static_cast<float>(image_.walls());
  const float order = std::min(columns, static_cast<float>(image_.rows()));
  const float counts[kApexSums] = {order, order, columns, walls};
  for (int k = 0; k < kApexSums; ++k) inputs[k] = std::log(inputs[k] / counts[k] + kSumFloors[k]);
  for (int k = kApexSums; k < kApexSums + kApexWidth; ++k) inputs[k] /= walls;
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
  kernels_.score(arrays_, weights_.scoring(), scalars_, pull_.data(), sides_.data());
  return {pull_, sides_};
}

void Looks::write_point(std::span<double> x) const {
  image_.write_point({arrays_.mean_values, x.size()}, x);
}

}  // namespace smm
