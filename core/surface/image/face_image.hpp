#pragma once

#include <array>
#include <span>

#include "core/surface/face.hpp"
#include "core/surface/image/field.hpp"

namespace smm {

/// The face-aligned cruciform field and its image. The cross has the face arm, if that rises, and
/// the steepest rising edge arms. Nothing in the image depends on n, on the order of the rows or on
/// the units, and nothing in it comes from the exact direction.
class FaceImage {
 public:
  struct Arm {
    int slot;  ///< -1 for the face arm.
    double slope;
    double rate;  ///< At which the unit arm leaves the slot's wall.
  };

  FaceImage(const Field& field, const Face& face, Arena& arena);

  /// Turns the cross to the face, which must have just been priced and have a rising arm.
  void turn_to(Face& face);
  /// Looks along the arms and fills in the channels.
  void take(const Face& face);

  std::span<const Arm> arms() const { return std::span(arms_).first(count_); }
  /// Per arm: the unit vector, followed after `take` by its rates on the rows.
  std::span<double* const> vectors() const { return std::span(vectors_).first(count_); }
  /// kArmChannels values per arm shown.
  std::span<const float> channels() const { return channels_.first(count_ * kArmChannels); }

 private:
  std::span<float> channels_of(std::size_t k) {
    return channels_.subspan(k * kArmChannels, kArmChannels);
  }
  void describe_place(const Face& face, const Arm& arm, std::span<float> channels) const;
  void describe_walls(const Face& face, const Arm& arm, const ArmScan& scan,
                      std::span<float> channels) const;
  void describe_angles(const Face& face);

  const VectorKernels& kernels_ = vector_kernels();
  const ArmKernels& arm_kernels_ = arm_kernels();
  std::size_t capacity_;
  std::size_t count_ = 0;
  int width_;
  std::array<Arm, kMaxArms> arms_;
  std::array<double*, kMaxArms> vectors_;
  std::span<double> sum_;
  std::span<float> channels_;
};

}  // namespace smm
