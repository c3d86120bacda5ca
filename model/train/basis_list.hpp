// Family models whose last layer scores a list of known bases. They need no descent.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "datasets/family_data.hpp"
#include "model/family_model.hpp"

namespace smm {

/// The first layer of a family model: the few combinations of inputs that the optimum depends on.
struct Reduction {
  Layer layer;
  /// Laid out as the layer's weights. It takes a gradient by the inputs to one by the outputs.
  std::vector<float> pull_back;
  std::vector<float> points;  ///< Samples x outputs.
};

/// One sample for each basis that occurs, the most frequent first.
std::vector<std::size_t> distinct_bases(const FamilyData& data);

/// How many of the inputs are costs. They come first.
std::size_t cost_count(const FamilyData& data);

/// A model that has the data's walls and inputs, and the first layer.
FamilyModel headless_model(const FamilyData& data, const Reduction& reduction);

/// Where only sides vary, each optimal basis stays dual feasible, and its objective is a lower
/// bound that is linear in them. This model takes the basis with the best bound among those of the
/// samples, which is the optimal one if that is listed. Likewise where only costs vary.
FamilyModel best_bound_model(const FamilyData& data, const Reduction& reduction,
                             std::span<const std::size_t> samples);

/// A control: it takes the basis of the sample that is nearest after the reduction.
FamilyModel nearest_sample_model(const FamilyData& data, const Reduction& reduction);

}  // namespace smm
