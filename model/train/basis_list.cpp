#include "model/train/basis_list.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <set>

namespace smm {
namespace {

template <typename Number>
std::span<const Number> row_of(const std::vector<Number>& matrix, std::size_t row,
                               std::size_t width) {
  return std::span(matrix).subspan(row * width, width);
}

template <typename A, typename B>
double dot(const A& a, const B& b) {
  double sum = 0.0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += static_cast<double>(a[k]) * b[k];
  return sum;
}

// An output that stands for the sample's basis. The caller adds its weights.
void add_basis(const FamilyData& data, std::size_t sample, double bias, FamilyModel& model) {
  const std::span<const std::int8_t> sides = row_of(data.labels, sample, data.walls.size());
  model.bases.insert(model.bases.end(), sides.begin(), sides.end());
  model.layers.back().biases.push_back(static_cast<float>(bias));
  ++model.layers.back().outputs;
}

}  // namespace

std::vector<std::size_t> distinct_bases(const FamilyData& data) {
  const auto is_before = [&](std::size_t a, std::size_t b) {
    return std::ranges::lexicographical_compare(row_of(data.labels, a, data.walls.size()),
                                                row_of(data.labels, b, data.walls.size()));
  };
  std::set<std::size_t, decltype(is_before)> first_samples(is_before);
  std::vector<int> counts(data.size());
  for (std::size_t s = 0; s < data.size(); ++s) ++counts[*first_samples.insert(s).first];
  std::vector<std::size_t> samples(data.size());
  std::iota(samples.begin(), samples.end(), std::size_t{0});
  std::ranges::stable_sort(samples, {}, [&](std::size_t s) { return -counts[s]; });
  samples.resize(first_samples.size());
  return samples;
}

std::size_t cost_count(const FamilyData& data) {
  return std::ranges::lower_bound(data.entries, data.shape.columns) - data.entries.begin();
}

FamilyModel headless_model(const FamilyData& data, const Reduction& reduction) {
  FamilyModel model;
  model.shape = data.shape;
  model.sides = data.sides;
  model.walls = data.walls;
  model.entries = data.entries;
  model.means = data.means;
  model.scales = data.scales;
  model.layers = {reduction.layer};
  return model;
}

// What all bounds share is left out, so that float32 keeps their differences.
FamilyModel best_bound_model(const FamilyData& data, const Reduction& reduction,
                             std::span<const std::size_t> samples) {
  const std::size_t inputs = data.entries.size();
  assert(cost_count(data) == 0 || cost_count(data) == inputs);
  const double sign = cost_count(data) == 0 ? 1.0 : -1.0;
  const auto offset = [&](std::size_t s) {
    return data.objectives[s] -
           dot(row_of(data.gradients, s, inputs), row_of(data.inputs, s, inputs));
  };
  FamilyModel model = headless_model(data, reduction);
  model.layers.push_back({reduction.layer.outputs, 0, {}, {}});
  const std::span<const float> shared = row_of(data.gradients, samples.front(), inputs);
  std::vector<double> slopes(inputs);
  for (const std::size_t s : samples) {
    for (std::size_t i = 0; i < inputs; ++i)
      slopes[i] = sign * (data.gradients[s * inputs + i] - shared[i]);
    for (int k = 0; k < reduction.layer.outputs; ++k) {
      model.layers.back().weights.push_back(
          static_cast<float>(dot(slopes, row_of(reduction.pull_back, k, inputs))));
    }
    add_basis(data, s, sign * (offset(s) - offset(samples.front())), model);
  }
  return model;
}

// The least |z - p|^2 is the greatest z'p - |p|^2 / 2.
FamilyModel nearest_sample_model(const FamilyData& data, const Reduction& reduction) {
  FamilyModel model = headless_model(data, reduction);
  model.layers.push_back({reduction.layer.outputs, 0, reduction.points, {}});
  for (std::size_t s = 0; s < data.size(); ++s) {
    const std::span<const float> point = row_of(reduction.points, s, reduction.layer.outputs);
    add_basis(data, s, -0.5 * dot(point, point), model);
  }
  return model;
}

}  // namespace smm
