#include "generator/textures.hpp"

#include <algorithm>
#include <numeric>

namespace smm {
namespace {

// A few directions that all rows share.
void add_factors(DenseDraft& draft, Random& random) {
  const double strength = log_uniform(random, 0.5, 3.0);
  for (int k = random.integer(1, 5); k > 0; --k) {
    const std::vector<double> factor = normal_vector(draft.columns, random, strength);
    for (int i = 0; i < draft.rows; ++i) {
      const double load = random.normal();
      for (int j = 0; j < draft.columns; ++j) draft.row(i)[j] += load * factor[j];
    }
  }
}

// By up to 100 : 1, along axes that a chain of reflections turns.
void stretch(DenseDraft& draft, Random& random) {
  const double ratio = log_uniform(random, 3.0, 100.0);
  for (int j = 0; j < draft.columns; ++j) {
    const double scale = std::pow(ratio, -random.uniform());
    for (int i = 0; i < draft.rows; ++i) draft.row(i)[j] *= scale;
  }
  for (int k = 0; k < draft.columns; ++k) {
    const std::vector<double> axis = normal_vector(draft.columns, random);
    const double squares = std::inner_product(axis.begin(), axis.end(), axis.begin(), 0.0);
    for (int i = 0; i < draft.rows; ++i) {
      const double along = 2.0 * draft.product(i, axis) / squares;
      for (int j = 0; j < draft.columns; ++j) draft.row(i)[j] -= along * axis[j];
    }
  }
}

// A few large entries in each row, over a faint background.
void add_spikes(DenseDraft& draft, Random& random) {
  const double sign = random.chance(0.5) ? 1.0 : -1.0;
  const double height = sign * log_uniform(random, 1.0, 10.0);
  const int more = random.integer(0, 2);
  for (int i = 0; i < draft.rows; ++i) {
    const double spike = height * draft.length(i);
    draft.row(i)[i % draft.columns] += spike;
    for (int k = 0; k < more; ++k)
      draft.row(i)[random.integer(0, draft.columns - 1)] += 0.5 * spike * random.normal();
  }
}

// Each row becomes a mix of a few, and keeps a little of its own.
void lower_rank(DenseDraft& draft, Random& random) {
  const int rank =
      1 + static_cast<int>(random.uniform(0.2, 0.8) * std::min(draft.rows, draft.columns));
  const double own = log_uniform(random, 1e-3, 0.3);
  for (int i = rank; i < draft.rows; ++i) {
    for (double& entry : draft.row(i)) entry *= own;
    for (int k = 0; k < rank; ++k) {
      const double load = random.normal() / std::sqrt(rank);
      for (int j = 0; j < draft.columns; ++j) draft.row(i)[j] += load * draft.row(k)[j];
    }
  }
}

// As on a grid: each row is much like the one before.
void smooth_rows(DenseDraft& draft, Random& random) {
  const double memory = 1.0 - log_uniform(random, 0.05, 0.5);
  for (int pass = random.integer(1, 2); pass > 0; --pass) {
    for (int i = 1; i < draft.rows; ++i) {
      for (int j = 0; j < draft.columns; ++j)
        draft.row(i)[j] = std::lerp(draft.row(i)[j], draft.row(i - 1)[j], memory);
    }
  }
}

}  // namespace

DenseDraft textured(int rows, int columns, Texture texture, Random& random) {
  DenseDraft draft(rows, columns);
  const double level = random.uniform();
  double last = 0.0;
  for (double& entry : draft.values) {
    entry = random.normal();
    if (texture == Texture::holed && random.chance(0.3 + 0.4 * level)) entry = 0.0;
    if (texture == Texture::smooth) last = entry += (0.5 + 0.45 * level) * last;
    if (texture == Texture::uniform) entry = random.uniform() + 0.8 * level - 0.5;
    if (texture == Texture::heavy_tailed) entry *= std::exp(0.7 * random.normal());
  }
  if (texture == Texture::factors) add_factors(draft, random);
  if (texture == Texture::stretched) stretch(draft, random);
  return draft;
}

DenseDraft any_texture(int rows, int columns, Random& random) {
  const int texture = random.integer(0, static_cast<int>(Texture::heavy_tailed));
  return textured(rows, columns, static_cast<Texture>(texture), random);
}

DenseDraft any_structure(int rows, int columns, Random& random) {
  DenseDraft draft = any_texture(rows, columns, random);
  if (random.chance(0.25)) {
    for (double& entry : draft.values) entry = std::abs(entry);
  }
  if (random.chance(0.2)) add_spikes(draft, random);
  if (random.chance(0.2)) lower_rank(draft, random);
  if (random.chance(0.2)) smooth_rows(draft, random);
  return draft;
}

}  // namespace smm
