#pragma once

#include <span>

#include "core/surface/face.hpp"
#include "core/surface/image/field.hpp"

namespace smm {

/// The paper's hypercubic or cruciform field and its image, in the scaled problem.
///
/// The frame is orthonormal and depends on the objective alone: its first n - 1 axes span the
/// objective hyperplane and its last is the objective. The spacing is in Walls::unit.
class FrameImage {
 public:
  /// Throws Error if the field's dimension is not the face's.
  FrameImage(const Field& field, const Face& face, Arena& arena);

  /// Lays the field around the face's point and measures it. Some arm must rise there.
  void take(const Face& face);

  /// Per point, in the order of `tabulate`: the least bias over the recessive half-spaces.
  std::span<const double> roof() const { return biases_.first(biases_.size() / 2); }
  /// Likewise the greatest bias over the others. The polytope lies between floor and roof.
  std::span<const double> floor() const { return biases_.last(biases_.size() / 2); }
  /// Roof and then floor as the walk's point sees them: the angle above the objective hyperplane,
  /// in right angles. For the centre, as seen from one spacing away.
  std::span<const float> channels() const { return channels_; }

  /// A unit axis of the last image's frame, as a padded vector.
  std::span<const double> axis(int k) const { return {axes_[k], width_}; }
  /// Between a padded vector and its n coordinates in that frame.
  void to_frame(const double* vector, std::span<float> coordinates) const;
  void from_frame(std::span<const float> coordinates, double* vector) const;

 private:
  void turn_to(std::span<const double> objective);
  void add_half_space(int place, double sense, double slack, double spacing, double min_rate);

  const VectorKernels& kernels_ = vector_kernels();
  Field field_;
  std::size_t width_;
  std::span<double*> axes_;      // Each is followed by its rates on the rows.
  std::span<double> distances_;  // Of the points from the centre, in spacings; 1 for the centre.
  std::span<double> wall_biases_;
  std::span<double> biases_;
  std::span<float> channels_;
};

}  // namespace smm
