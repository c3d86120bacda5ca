#include "core/simplex/family/core.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace smm {
namespace {

// The block by rows or by columns, while its order is being chosen.
struct Pattern {
  // visit_all(add) must call add(line, index, value) for each entry, the same way twice.
  template <typename VisitAll>
  Pattern(std::size_t lines, const VisitAll& visit_all) : starts(lines + 2), order(lines) {
    // Counted two places up, so that filling leaves each line's start in its own place.
    visit_all([&](int line, int, double) { ++starts[line + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    indices.resize(starts.back());
    values.resize(starts.back());
    visit_all([&](int line, int index, double value) {
      indices[starts[line + 1]] = index;
      values[starts[line + 1]++] = value;
    });
    std::iota(order.begin(), order.end(), 0);
  }

  // Its indices are places in this one's order, and rise along each line.
  Pattern transposed(std::size_t lines) const {
    return {lines, [&](const auto& add) {
              for (int place = 0; place < std::ssize(order); ++place) {
                for (int e = starts[order[place]]; e < starts[order[place] + 1]; ++e)
                  add(indices[e], place, values[e]);
              }
            }};
  }

  // Lines that begin alike come to stand together, so that their entries share blocks.
  void sort(std::vector<int>& walls) {
    const auto line = [&](int k) {
      return std::span(indices).first(starts[k + 1]).subspan(starts[k]);
    };
    std::ranges::stable_sort(order, std::ranges::lexicographical_compare, line);
    const std::vector<int> before = walls;
    std::ranges::transform(order, walls.begin(), [&](int k) { return before[k]; });
  }

  void write(Core::Axis& axis) const {
    BlockLines& lines = axis.lines;
    const auto begins_block = [&](int k, int e) {
      return e == starts[k] || indices[e] / kPadding != indices[e - 1] / kPadding;
    };
    for (const int k : order) {
      for (int e = starts[k]; e < starts[k + 1]; ++e) {
        if (begins_block(k, e)) lines.places.push_back(indices[e] / kPadding * kPadding);
      }
      lines.starts.push_back(static_cast<int>(lines.places.size()));
    }
    lines.values.resize(lane_start(lines.blocks()));
    for (int place = 0, block = -1; place < std::ssize(order); ++place) {
      double squares = 1.0;
      for (int k = order[place], e = starts[k]; e < starts[k + 1]; ++e) {
        block += begins_block(k, e) ? 1 : 0;
        lines.values[lane_start(block) + indices[e] % kPadding] = values[e];
        squares += values[e] * values[e];
      }
      axis.weights[place] = squares;
    }
  }

  std::vector<int> starts;
  std::vector<int> indices;
  std::vector<double> values;
  std::vector<int> order;
};

}  // namespace

Core::Core(const CentralBasis& central, std::span<const int> walls, std::span<const Entry> entries)
    : numbers_(central.walls(), -1), row_sums_(central.sum_rows(walls)) {
  for (const int wall : walls) (central.is_basic(wall) ? rows_ : columns_).walls.push_back(wall);
  for (Axis* axis : {&rows_, &columns_}) axis->weights.assign(padded(std::ssize(axis->walls)), 1.0);
  number_walls();
  const Pattern given(rows_.walls.size(), [&](const auto& add) {
    for (const auto& [basic, nonbasic, value] : entries) {
      if (numbers_[basic] >= 0 && numbers_[nonbasic] >= 0)
        add(numbers_[basic], numbers_[nonbasic] - rows_.padded_size(), value);
    }
  });
  Pattern by_columns = given.transposed(columns_.walls.size());
  by_columns.sort(columns_.walls);
  Pattern by_rows = by_columns.transposed(rows_.walls.size());
  by_rows.sort(rows_.walls);
  by_rows.write(rows_);
  for (double& weight : rows_.weights) weight = std::sqrt(weight);
  by_rows.transposed(columns_.walls.size()).write(columns_);
  number_walls();
}

void Core::number_walls() {
  for (int i = 0; i < std::ssize(rows_.walls); ++i) numbers_[rows_.walls[i]] = i;
  for (int j = 0; j < std::ssize(columns_.walls); ++j)
    numbers_[columns_.walls[j]] = rows_.padded_size() + j;
}

void Core::append_entries(std::vector<Entry>& entries) const {
  const BlockLines& lines = rows_.lines;
  for (int i = 0; i < lines.lines(); ++i) {
    for (std::size_t k = lane_start(lines.starts[i]); k < lane_start(lines.starts[i + 1]); ++k) {
      if (lines.values[k] == 0.0) continue;
      const int wall = columns_.walls[lines.places[k / kPadding] + k % kPadding];
      entries.push_back({rows_.walls[i], wall, lines.values[k]});
    }
  }
}

}  // namespace smm
