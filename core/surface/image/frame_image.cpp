#include "core/surface/image/frame_image.hpp"

#include <fmt/core.h>

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/support/memory.hpp"
#include "core/surface/image/bias.hpp"
#include "core/surface/image/field_points.hpp"
#include "core/surface/image/task.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

const Field& checked(const Field& field, const Walls& walls) {
  validate(field);
  if (field.dimension != walls.dimension()) {
    throw Error(fmt::format(
        "the model's field has a fixed frame for {0} variables, and the problem has {1}: use a "
        "model made for {1}, or one with the face-aligned field",
        field.dimension, walls.dimension()));
  }
  const double needed = 1.0 * sizeof(double) * field.dimension * walls.size();
  if (!fits_in_memory(needed)) {
    throw Error(
        fmt::format("a fixed frame needs {:.1f} GB for this problem's rows, and {:.1f} GB "
                    "are available: use a model with the face-aligned field",
                    needed / 1e9, memory_limit() / 1e9));
  }
  return field;
}

}  // namespace

FrameImage::FrameImage(const Field& field, const Face& face, Arena& arena)
    : field_(checked(field, face.walls())),
      width_(face.walls().point().size()),
      axes_(arena.take<double*>(field.dimension)),
      distances_(arena.take<double>(input_size(field) / 2)),
      wall_biases_(arena.take<double>(distances_.size())),
      biases_(arena.take<double>(input_size(field))),
      channels_(arena.take<float>(input_size(field))) {
  for (double*& axis : axes_) axis = arena.filled<double>(face.walls().size()).data();
  tabulate(
      field, 0.0, [](int, int steps) { return 1.0 * steps * steps; }, distances_);
  for (double& distance : distances_) distance = std::max(std::sqrt(distance), 1.0);
}

// The Householder reflection that swaps the last coordinate axis with plus or minus the objective.
void FrameImage::turn_to(std::span<const double> objective) {
  const int last = field_.dimension - 1;
  using Eigen::VectorXd;
  Eigen::Map<VectorXd> up(axes_[last], last + 1);
  const double length = std::sqrt(kernels_.dot(objective.data(), objective.data(), last + 1));
  up = VectorXd::Map(objective.data(), last + 1) / length;
  const double pole = up[last] < 0.0 ? -1.0 : 1.0;
  for (int k = 0; k < last; ++k) {
    Eigen::Map<VectorXd> axis(axes_[k], last + 1);
    axis = -up[k] / (1.0 + std::abs(up[last])) * up;
    axis[k] += 1.0;
    axis[last] = -pole * up[k];
  }
}

// `sense` is 1 for a wall's upper side and -1 for its lower.
void FrameImage::add_half_space(int place, double sense, double slack, double spacing,
                                double min_rate) {
  if (std::isinf(slack)) return;
  const double rate = sense * axes_.back()[place];
  const bool is_roof = is_recessive(rate, min_rate);
  // The roof is kept negated until the end, so that roof and floor are both maxima.
  const double per_slack = (is_roof ? -1.0 : 1.0) * bias(1.0, rate, min_rate);
  const double per_step = -per_slack * sense * spacing;
  tabulate(
      field_, per_slack * std::max(slack, 0.0),
      [&](int axis, int steps) { return per_step * axes_[axis][place] * steps; }, wall_biases_);
  double* highest = &biases_[is_roof ? 0 : wall_biases_.size()];
  for (std::size_t p = 0; p < wall_biases_.size(); ++p)
    highest[p] = std::max(highest[p], wall_biases_[p]);
}

void FrameImage::take(const Face& face) {
  const Walls& walls = face.walls();
  turn_to(face.is_feasible() ? face.cost() : face.violations().gradient());
  walls.multiply(axes_);

  const double spacing = field_.spacing * walls.unit();
  const double min_rate = face.tolerances().pivot;
  std::ranges::fill(biases_, -kInfinity);
  for (int place = 0; place < walls.size(); ++place) {
    // A side that the point lies beyond is part of the first phase's objective, and no obstacle.
    const double value = walls.value(place);
    if (walls.status(place) != WallStatus::above)
      add_half_space(place, 1.0, walls.upper(place) - value, spacing, min_rate);
    if (walls.status(place) != WallStatus::below)
      add_half_space(place, -1.0, value - walls.lower(place), spacing, min_rate);
  }

  const std::size_t points = distances_.size();
  for (double& roof : biases_.first(points)) roof = -roof;
  for (std::size_t k = 0; k < biases_.size(); ++k) {
    const double slope = biases_[k] / (spacing * distances_[k < points ? k : k - points]);
    channels_[k] = static_cast<float>(2.0 * std::numbers::inv_pi * std::atan(slope));
  }
}

void FrameImage::to_frame(const double* vector, std::span<float> coordinates) const {
  for (int k = 0; k < field_.dimension; ++k)
    coordinates[k] = static_cast<float>(kernels_.dot(axes_[k], vector, field_.dimension));
}

void FrameImage::from_frame(std::span<const float> coordinates, double* vector) const {
  std::fill_n(vector, width_, 0.0);
  for (int k = 0; k < field_.dimension; ++k)
    kernels_.add_scaled(vector, coordinates[k], axes_[k], field_.dimension);
}

}  // namespace smm
