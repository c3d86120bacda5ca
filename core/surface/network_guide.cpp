#include "core/surface/network_guide.hpp"

#include <algorithm>
#include <cmath>

namespace smm {
namespace {

enum Output { kScore, kGate, kWeight };

// Keeps a wild network from making one arm vanish beside another.
constexpr float kMaxWeightOutput = 100.0F;

}  // namespace

NetworkGuide::NetworkGuide(DirectionNetwork& network, const Face& face, Arena& arena)
    : image_(network.field(), face, arena), network_(network) {}

void NetworkGuide::add_arm(std::size_t k, double weight, Direction& direction) {
  const FaceImage::Arm& arm = image_.arms()[k];
  part_vectors_[direction.parts.count] = image_.vectors()[k];
  part_weights_[direction.parts.count++] = weight;
  if (arm.slot >= 0) direction.depart(arm.slot, weight * arm.rate);
}

bool NetworkGuide::weigh_arms(Direction& direction) {
  const int count = static_cast<int>(image_.arms().size());
  const DirectionNetwork::Outputs outputs = network_.run(image_.channels(), count);
  int leader = 0;
  float sum = 0.0F;
  for (int k = 0; k < count; ++k) {
    const std::span<const float> output = outputs[k];
    if (output[kScore] > outputs[leader][kScore]) leader = k;
    sum += output[kScore] + output[kGate] + output[kWeight];
  }
  if (!std::isfinite(sum)) return false;
  for (int k = 0; k < count; ++k) {
    const std::span<const float> output = outputs[k];
    if (k != leader && output[kGate] <= 0.0F) continue;
    const float weight =
        arm_weight(std::clamp(output[kWeight], -kMaxWeightOutput, kMaxWeightOutput));
    add_arm(k, image_.arms()[k].slope * weight, direction);
  }
  return true;
}

Choice NetworkGuide::choose(Face& face, Direction& direction) {
  image_.turn_to(face);
  direction.parts = {part_vectors_.data(), part_weights_.data(), 0};
  const bool has_choice = image_.arms().size() > 1;
  if (has_choice) {
    image_.take(face);
    if (!weigh_arms(direction)) return Choice::stalled;
  } else {
    add_arm(0, 1.0, direction);  // Whatever the network says of a single arm, that arm leads.
  }

  const int width = static_cast<int>(face.walls().point().size());
  double* vector = direction.rates.data();
  kernels_.combine(direction.parts, 0, width, vector);
  direction.length = part_weights_[0];
  if (direction.parts.count > 1) direction.length = std::sqrt(kernels_.dot(vector, vector, width));
  if (!(direction.length > kLeastDirection * part_weights_[0])) return Choice::stalled;
  direction.is_scored = has_choice;
  if (!has_choice) direction.parts.count = 0;  // Nothing has looked along the arm yet.
  return Choice::direction;
}

}  // namespace smm
