#pragma once

#include <cmath>
#include <cstddef>
#include <span>

#include "core/surface/image/field.hpp"

namespace smm {

/// Positive, smooth, 1 at 0, and cheaper than softplus.
inline float arm_weight(float output) {
  return 0.5F * (output + std::sqrt(output * output + 4.0F));
}

/// What the surface method needs of a trained network.
class DirectionNetwork {
 public:
  /// The outputs of all views of an image.
  struct Outputs {
    std::span<const float> operator[](int view) const { return {values + view * stride, size}; }

    const float* values;
    std::ptrdiff_t stride;
    std::size_t size;
  };

  virtual const Field& field() const = 0;
  /// Maps the first `views` views of an image. The outputs are valid until the next call.
  virtual Outputs run(std::span<const float> image, int views) = 0;

 protected:
  ~DirectionNetwork() = default;  // It lives in an arena.
};

}  // namespace smm
