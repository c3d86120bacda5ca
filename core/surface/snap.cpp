#include "core/surface/snap.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace smm {
namespace {

// A wall is left only if the wish is nearer to its edge arm than to the direction so far. A smaller
// ratio follows the wish more closely and solves fewer problems: needless releases start zigzags.
constexpr double kReleaseRatio = 1.0;
// Per variable. Edge arms that are nearly parallel settle slowly, but every round is feasible.
constexpr int kMaxRounds = 10;

std::span<const double> products_with_arms(Arms& arms, std::span<const double> vector) {
  const int as_a_row = padded(arms.dimension());
  return arms.pivot_row(as_a_row, {vector.first(arms.dimension())});
}

}  // namespace

Snapper::Snapper(const Face& face, Arena& arena)
    : weights_(arena.take<double>(face.walls().point().size())),
      rest_(arena.take<double>(weights_.size())) {}

void Snapper::weigh_face_arms(Arms& arms, std::span<const double> wish) {
  std::ranges::fill(weights_, 0.0);
  std::ranges::copy(products_with_arms(arms, wish).first(arms.face_dimension()), weights_.begin());
}

void Snapper::write_sum(const Arms& arms, Direction& direction) const {
  double* vector = direction.rates.data();
  arms.write_sum(weights_.data(), arms.dimension(), 1.0, vector);
  direction.length = std::sqrt(kernels_.dot(vector, vector, arms.dimension()));
}

bool Snapper::finish(const Arms& arms, Direction& direction) const {
  for (int slot = arms.face_dimension(); slot < arms.dimension(); ++slot) {
    if (weights_[slot] != 0.0) direction.depart(slot, weights_[slot]);
  }
  return direction.length > kLeastDirection;
}

bool Snapper::follow_literally(Face& face, std::span<const double> wish, Direction& direction) {
  Arms& arms = face.arms();
  const ActiveSet& active = face.active();
  const Walls& walls = face.walls();
  std::ranges::copy(wish, direction.rates.begin());
  walls.multiply(std::array{direction.rates.data()});
  weigh_face_arms(arms, wish);
  for (int slot = arms.face_dimension(); slot < arms.dimension(); ++slot) {
    if (active.senses()[slot] != 0.0) weights_[slot] = direction.rates[arms.wall_id(slot)];
  }
  for (int slot = arms.face_dimension(); slot < arms.dimension(); ++slot) {
    if (std::abs(weights_[slot]) <= face.tolerances().pivot) weights_[slot] = 0.0;
    if (active.senses()[slot] * weights_[slot] < 0.0) return false;
  }
  write_sum(arms, direction);
  return finish(arms, direction);
}

// One round of greedy coordinate descent on the distance to the wish. False once it has settled.
bool Snapper::improve_one_weight(Face& face, std::span<const double> wish,
                                 const Direction& direction) {
  Arms& arms = face.arms();
  const ActiveSet& active = face.active();
  for (std::size_t j = 0; j < rest_.size(); ++j) rest_[j] = wish[j] - direction.rates[j];
  const std::span<const double> products = products_with_arms(arms, rest_);
  int best = -1;
  double best_weight = 0.0;
  double longest = kLeastDirection;
  for (int slot = arms.face_dimension(); slot < arms.dimension(); ++slot) {
    double weight = weights_[slot] + products[slot] / arms.squared_lengths()[slot];
    if (active.senses()[slot] * weight <= 0.0) weight = 0.0;
    const double part = std::abs(weight - weights_[slot]) * std::sqrt(arms.squared_lengths()[slot]);
    const bool may_change = weights_[slot] != 0.0 || part > kReleaseRatio * direction.length;
    if (may_change && part > longest) {
      best = slot;
      best_weight = weight;
      longest = part;
    }
  }
  if (best >= 0) weights_[best] = best_weight;
  return best >= 0;
}

bool Snapper::snap(Face& face, std::span<const double> wish, Direction& direction) {
  Arms& arms = face.arms();
  weigh_face_arms(arms, wish);
  write_sum(arms, direction);
  for (int round = 0; round < kMaxRounds * arms.dimension(); ++round) {
    if (!improve_one_weight(face, wish, direction)) break;
    write_sum(arms, direction);
  }
  return finish(arms, direction);
}

}  // namespace smm
