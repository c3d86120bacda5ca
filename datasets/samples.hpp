#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/surface/image/task.hpp"

namespace smm {

/// A run of samples, one array per quantity and one sample after another within each.
/// `width` below is the largest number of variables among the dataset's problems.
/// Invariant: each array is empty, where a reader did not want it, or holds size() samples.
struct Samples {
  /// view_count x input_size.
  std::vector<float> images;
  /// label_size. Face-aligned: the weight of each shown unit arm in the unit exact direction, 0
  /// where the exact direction stays on that arm's row. Fixed frame: that direction in the frame.
  std::vector<float> labels;
  /// Face-aligned only, arms x (arms + 1): each arm's cosines to all arms, then to the exact
  /// direction. They give the cosine of any sum of arms to the exact direction, whatever n is.
  std::vector<float> cosines;
  /// width: the point, in the problem's own units, padded with zeros.
  std::vector<double> points;
  /// width: the exact direction, in the problem's own units and of length 1, padded with zeros.
  std::vector<float> directions;
  /// The number under which ProblemSource::draw gives the sample's problem.
  std::vector<std::uint64_t> problems;
  /// How many steps the walk had taken.
  std::vector<std::int32_t> steps;
  /// The problem's number of variables.
  std::vector<std::int32_t> dimensions;
  /// How many independent rows and bounds were active.
  std::vector<std::int32_t> active_rows;

  std::size_t size() const { return problems.size(); }
  bool operator==(const Samples&) const = default;
};

}  // namespace smm
