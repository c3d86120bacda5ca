#include "core/image/field.hpp"

#include <fmt/core.h>

#include <cmath>

#include "smm/error.hpp"

namespace smm {
namespace {

// At this size one image takes 8 MB and a first layer of 256 units 2 GB.
constexpr double kMaxPoints = 1e6;
constexpr int kMaxDimension = 1000;

}  // namespace

double point_count(const Field& field) {
  const double axes = field.dimension - 1;
  if (field.kind == FieldKind::hypercubic) return std::pow(field.density, axes);
  return 1.0 + axes * (field.density - 1.0);
}

void validate(const Field& field) {
  if (field.kind == FieldKind::face) {
    if (field.arms < 2 || field.arms > kMaxArms) {
      throw Error(fmt::format("field.arms must be from 2 to {}, not {}", kMaxArms, field.arms));
    }
    return;
  }
  if (field.dimension < 2 || field.dimension > kMaxDimension) {
    throw Error(fmt::format("field.dimension must be from 2 to {}, not {}", kMaxDimension,
                            field.dimension));
  }
  if (field.density < 3 || field.density % 2 == 0) {
    throw Error(fmt::format("field.density must be odd and at least 3, not {}", field.density));
  }
  if (!(field.spacing > 0.0) || !std::isfinite(field.spacing)) {
    throw Error(fmt::format("field.spacing must be positive and finite, not {}", field.spacing));
  }
  const double points = point_count(field);
  if (points > kMaxPoints) {
    throw Error(fmt::format(
        "a field of density {} in {} dimensions has {:.4g} points ({:.3g} GB an image), and the "
        "limit is {:.0f}: lower field.density, or use the face-aligned field",
        field.density, field.dimension, points, points * 2 * sizeof(float) / 1e9, kMaxPoints));
  }
}

}  // namespace smm
