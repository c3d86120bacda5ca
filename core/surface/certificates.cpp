#include "core/surface/certificates.hpp"

#include <algorithm>
#include <cmath>

namespace smm {
namespace {

double largest_magnitude(std::span<const double> values) {
  double largest = 0.0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

// multipliers = factor * the active rows' slopes, but for those that are level within tolerance.
void write_multipliers(const Face& face, double factor, double noise,
                       std::span<double> multipliers) {
  const Walls& walls = face.walls();
  const ActiveSet& active = face.active();
  for (int slot = active.face_dimension(); slot < active.dimension(); ++slot) {
    const int row = walls.row_of(active.wall(slot).id);
    if (row < 0) continue;
    const double slope = face.slopes()[slot];
    if (slope * active.senses()[slot] > 0.0 || std::abs(slope) <= noise) continue;
    multipliers[row] = factor * slope * walls.matrix().row_scales()[row];
  }
}

}  // namespace

void write_duals(const Face& face, std::span<double> duals) {
  write_multipliers(face, 1.0 / face.cost_scale(), 0.0, duals);
}

void write_farkas(const Face& face, double noise, std::span<double> farkas) {
  const Walls& walls = face.walls();
  std::ranges::fill(farkas, 0.0);
  write_multipliers(face, -1.0, noise * std::max(largest_magnitude(face.slopes()), 1.0), farkas);
  for (const int place : face.violations().places()) {
    const int row = walls.row_of(place);
    if (row < 0) continue;
    farkas[row] =
        (walls.status(place) == WallStatus::below ? 1.0 : -1.0) * walls.matrix().row_scales()[row];
  }
}

void write_ray(const Face& face, const Direction& direction, double noise, std::span<double> ray) {
  const Walls& walls = face.walls();
  const double floor = noise * largest_magnitude(direction.rates.first(ray.size()));
  for (int j = 0; j < walls.dimension(); ++j) {
    const double rate = direction.rates[j];
    const bool is_open = std::isinf(rate > 0.0 ? walls.upper(j) : walls.lower(j));
    ray[j] = is_open && std::abs(rate) > floor ? rate * walls.matrix().column_scales()[j] : 0.0;
  }
  const double largest = largest_magnitude(ray);
  for (double& entry : ray) entry /= largest;
}

}  // namespace smm
