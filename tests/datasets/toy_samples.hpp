// Samples that need no solver.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>

#include "core/support/random.hpp"
#include "datasets/columns.hpp"
#include "datasets/reader.hpp"
#include "datasets/writer.hpp"

namespace smm::test {

inline DatasetHeader toy_header(const Field& field = {}) {
  return {field, 3, 0xfedcba9876543210, "# größer\nseed = 1\n", ""};
}

/// Orthogonal arms, some of them absent. The exact direction takes those whose second channel is
/// positive, and always the first.
inline void add_toy_face(const Field& field, Random& random, Samples& samples) {
  const int shown = random.integer(1, field.arms);
  std::vector<float> labels(field.arms);
  float squares = 0.0F;
  for (int arm = 0; arm < field.arms; ++arm) {
    const std::size_t first = samples.images.size();
    samples.images.resize(first + kArmChannels);
    if (arm >= shown) continue;
    float* view = &samples.images[first];
    for (int k = 1; k < kArmChannels; ++k) view[k] = static_cast<float>(random.uniform(-1, 1));
    view[0] = static_cast<float>(random.uniform(0.1, 1));
    if (arm == 0) view[1] = std::abs(view[1]);
    if (view[1] >= 0) labels[arm] = view[0];
    squares += labels[arm] * labels[arm];
  }
  for (int arm = 0; arm < field.arms; ++arm) {
    for (int k = 0; k < field.arms; ++k) samples.cosines.push_back(k == arm && k < shown ? 1 : 0);
    samples.labels.push_back(labels[arm] / std::sqrt(squares));
    samples.cosines.push_back(samples.labels.back());
  }
}

/// The label is the start of the image.
inline void add_toy_frame(const Field& field, Random& random, Samples& samples) {
  for (int k = 0; k < input_size(field); ++k) {
    samples.images.push_back(static_cast<float>(random.normal()));
    if (k < field.dimension) samples.labels.push_back(samples.images.back());
  }
}

/// Appends from 0 to 9 samples.
inline void toy_walk(const Field& field, std::uint64_t problem, Samples& samples) {
  Random random(5, problem);
  const int steps = random.integer(0, 9);
  for (int step = 0; step < steps; ++step) {
    (field.kind == FieldKind::face ? add_toy_face : add_toy_frame)(field, random, samples);
    for (int k = 0; k < 3; ++k) {
      samples.points.push_back(random.normal());
      samples.directions.push_back(static_cast<float>(random.normal()));
    }
    samples.problems.push_back(problem);
    samples.steps.push_back(step);
    samples.dimensions.push_back(2 + static_cast<int>(problem % 2));
    samples.active_rows.push_back(step % 3);
  }
}

/// The first `count` samples of the walks 0, 1, 2, ...
inline Samples toy_samples(std::size_t count, const Field& field = {}) {
  Samples all;
  for (std::uint64_t problem = 0; all.size() < count; ++problem) toy_walk(field, problem, all);
  Samples first;
  append_samples(toy_header(field), all, 0, count, first);
  return first;
}

inline void write_dataset(const std::string& path, const Samples& samples,
                          const Field& field = {}) {
  DatasetWriter writer(path, toy_header(field));
  writer.append(samples, samples.size());
  writer.commit();
}

inline Samples read_dataset(const std::string& path) {
  DatasetReader reader(path);
  Samples samples;
  reader.read(0, reader.size(), Columns::all, samples);
  return samples;
}

inline bool same(const Samples& a, const Samples& b) {
  return a.images == b.images && a.labels == b.labels && a.cosines == b.cosines &&
         a.points == b.points && a.directions == b.directions && a.problems == b.problems &&
         a.steps == b.steps && a.dimensions == b.dimensions && a.active_rows == b.active_rows;
}

}  // namespace smm::test
