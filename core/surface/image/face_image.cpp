#include "core/surface/image/face_image.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace smm {
namespace {

// An edge arm that is less steep than this share of the best is hardly ever worth a look.
constexpr double kLeastSlopeShare = 0.1;
// In units of the walls' distance: nearer than the first is touched, beyond the second is absent.
constexpr float kTouching = 1e-5F;
constexpr float kOutOfSight = 1e12F;

// log2(share), cut off at -bits and mapped to [-2, 0]. Read from the bits, so within 0.09.
float log_share(float share, float bits) {
  const float log = static_cast<float>(std::bit_cast<std::int32_t>(share)) * 0x1p-23F - 127.0F;
  return std::max(log, -bits) * (2.0F / bits);
}

float flag(bool is_set) { return is_set ? 1.0F : 0.0F; }

}  // namespace

FaceImage::FaceImage(const Field& field, const Face& face, Arena& arena)
    : capacity_(field.arms),
      width_(padded(face.walls().dimension())),
      sum_(arena.take<double>(width_)),
      channels_(arena.take<float>(capacity_ * kArmChannels)) {
  for (std::size_t k = 0; k < capacity_; ++k)
    vectors_[k] = arena.take<double>(face.walls().size()).data();
}

void FaceImage::turn_to(Face& face) {
  const Pricing& pricing = face.pricing();
  const double least = kLeastSlopeShare * std::max(pricing.edge_slope, pricing.face_slope);
  count_ = 0;
  if (pricing.face_slope > 0.0) {
    face.write_face_arm(1.0, vectors_[0]);
    arms_[count_++] = {-1, pricing.face_slope, 0.0};
  }
  const std::span<double> scores = face.edge_scores();
  for (int k = 0; k < pricing.rising_edges && count_ < capacity_; ++k) {
    const int slot =
        k == 0 ? pricing.steepest_edge : arm_kernels_.position_of_largest(scores.data(), width_);
    if (scores[slot] < least * least) break;
    arms_[count_] = {slot, std::sqrt(scores[slot]),
                     face.write_edge_arm(slot, 1.0, vectors_[count_])};
    scores[slot] = 0.0;
    ++count_;
  }
}

void FaceImage::take(const Face& face) {
  std::array<ArmScan, kMaxArms> scans;
  face.walls().scan(vectors(), face.tolerances(), scans);
  for (std::size_t k = 0; k < count_; ++k) {
    describe_place(face, arms_[k], channels_of(k));
    describe_walls(face, arms_[k], scans[k], channels_of(k));
  }
  describe_angles(face);

  for (const ArmChannel channel : {kSlope, kGain, kSoftGain, kFullSlope, kCostSlope}) {
    float largest = std::numeric_limits<float>::min();
    for (std::size_t k = 0; k < count_; ++k)
      largest = std::max(largest, std::abs(channels_of(k)[channel]));
    const float inverse = 1.0F / largest;
    for (std::size_t k = 0; k < count_; ++k) channels_of(k)[channel] *= inverse;
  }
  const float face_slope = arms_[0].slot < 0 ? channels_of(0)[kSlope] : 0.0F;
  for (std::size_t k = 0; k < count_; ++k) {
    const std::span<float> channels = channels_of(k);
    channels[kFaceSlope] = face_slope;
    channels[kLogSlope] = log_share(channels[kSlope], 3.0F);
    channels[kLogGain] = log_share(channels[kGain], 8.0F);
    channels[kFullSlope] = log_share(channels[kFullSlope], 3.0F);
  }
}

void FaceImage::describe_place(const Face& face, const Arm& arm, std::span<float> channels) const {
  const ActiveSet& active = face.active();
  channels[kSlope] = static_cast<float>(arm.slope);
  channels[kDeparture] = static_cast<float>(std::abs(arm.rate));
  channels[kRisingShare] = std::sqrt(static_cast<float>(face.pricing().rising_edges) /
                                     static_cast<float>(active.dimension()));
  channels[kVertex] = 1.0F / static_cast<float>(1 + active.face_dimension());
  channels[kInfeasible] = flag(!face.is_feasible());
  channels[kFaceArm] = flag(arm.slot < 0);
  channels[kBound] = channels[kNewness] = channels[kReleased] = 0.0F;
  if (arm.slot < 0) return;
  const ActiveWall& wall = active.wall(arm.slot);
  channels[kBound] = flag(wall.id < width_);
  channels[kReleased] = flag(wall.releases > 0);
  if (wall.since > 0) channels[kNewness] = 1.0F / static_cast<float>(1 + face.clock() - wall.since);
}

// Gains are left as they are, for `take` to relate to the best.
void FaceImage::describe_walls(const Face& face, const Arm& arm, const ArmScan& scan,
                               std::span<float> channels) const {
  const double unit = face.walls().unit();
  float far_side = 0.0F;  // The nearness of the other side of the arm's own wall.
  if (arm.slot >= 0) {
    const Wall& wall = face.active().wall(arm.slot);
    far_side = static_cast<float>(unit * std::abs(arm.rate) /
                                  std::max(wall.upper - wall.lower, unit * kTouching));
  }
  // No arm can gain more than all the violations together.
  const float least =
      face.is_feasible()
          ? 1.0F / kOutOfSight
          : std::max(static_cast<float>(unit * arm.slope / face.violations().total()),
                     1.0F / kOutOfSight);
  const float nearest = std::max({static_cast<float>(unit * scan.nearest), far_side, least});
  const float squared_nearness =
      std::sqrt(static_cast<float>(unit * unit * scan.squared_nearness) + far_side * far_side);
  const float distance = 1.0F / nearest;
  const float soft_distance = 1.0F / std::max(squared_nearness, nearest);
  channels[kGain] = channels[kSlope] * distance;
  channels[kSoftGain] = channels[kSlope] * soft_distance;
  channels[kLoneWall] = nearest * soft_distance;
  channels[kFarSide] = far_side * distance;
  channels[kBlocked] = flag(distance < kTouching);
  channels[kFullSlope] = channels[kSlope] / std::sqrt(static_cast<float>(scan.squared_rates));
}

void FaceImage::describe_angles(const Face& face) {
  const int count = static_cast<int>(count_);
  std::array<double, kMaxArms> slopes;
  std::array<double, kMaxArms> products;
  for (int k = 0; k < count; ++k) slopes[k] = arms_[k].slope;
  kernels_.combine({vectors_.data(), slopes.data(), count}, 0, width_, sum_.data());
  arm_kernels_.row_products(vectors_.data(), count, sum_.data(), width_, products.data());
  double squared_length = std::numeric_limits<double>::min();
  for (int k = 0; k < count; ++k) squared_length += slopes[k] * products[k];
  const double to_cosine = 1.0 / std::sqrt(std::abs(squared_length));
  for (int k = 0; k < count; ++k)
    channels_of(k)[kAgreement] = static_cast<float>(products[k] * to_cosine);

  products.fill(0.0);
  if (!face.is_feasible())
    arm_kernels_.row_products(vectors_.data(), count, face.cost().data(), width_, products.data());
  for (int k = 0; k < count; ++k) channels_of(k)[kCostSlope] = static_cast<float>(products[k]);
}

}  // namespace smm
