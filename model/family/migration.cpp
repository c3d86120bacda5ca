#include "model/family/migration.hpp"

#include <algorithm>
#include <functional>

#include "core/support/arena.hpp"
#include "model/family/core_looks.hpp"

namespace smm {
namespace {

// Its scores took no notice of the sides. In so large a unit, every finite side is about zero.
constexpr float kScoreUnit = 1e24F;
constexpr std::size_t kGaugedInputs = 12;

// Each place's row of the layer, whose outputs were in the order of the core.
Layer by_place(const Layer& layer, std::span<const int> outputs) {
  Layer placed{layer.inputs, static_cast<int>(outputs.size()), {}, {}};
  for (const int output : outputs) {
    const auto row = layer.weights.begin() + std::ptrdiff_t{std::max(output, 0)} * layer.inputs;
    placed.weights.insert(placed.weights.end(), row, row + layer.inputs);
    placed.biases.push_back(layer.biases[std::max(output, 0)]);
  }
  return placed;
}

// From the choice of one basis to its sides, which leave no doubt.
Layer layer_of_bases(std::span<const std::int8_t> bases, int count, int walls) {
  Layer layer{count, walls, std::vector<float>(bases.size()), std::vector<float>(walls)};
  for (std::size_t k = 0; k < bases.size(); ++k)
    layer.weights[k % walls * count + k / walls] =
        2.0F * kClearestRank * static_cast<float>(bases[k]);
  return layer;
}

// Returns the index in the core of each place's wall.
std::vector<int> place_walls(FamilyModel& family) {
  std::vector<int> outputs;
  for (const bool is_row : {true, false}) {
    for (int k = 0; k < std::ssize(family.core); ++k) {
      if ((family.centre[family.core[k]] == 0) == is_row) outputs.push_back(k);
    }
    outputs.resize(float_stride(static_cast<int>(outputs.size())), -1);
    if (is_row) family.row_places = static_cast<int>(outputs.size());
  }
  for (const int k : outputs) family.walls.push_back(k < 0 ? -1 : family.core[k]);
  return outputs;
}

}  // namespace

FamilyModel migrated(const TensorReader& reader, FamilyModel family) {
  const std::size_t all = std::size_t{0} + family.shape.rows + family.shape.columns;
  family.centre = reader.whole<std::int8_t>("sides", -1, 2, all);
  family.core = reader.whole<int>("walls", 0, all);
  if (std::ranges::adjacent_find(family.core, std::greater_equal()) != family.core.end())
    TensorReader::refuse("walls", "does not rise");
  const std::size_t walls = family.core.size();
  const std::vector<int> outputs = place_walls(family);

  const std::vector<int> entries = reader.whole<int>("entries", 0, family.shape.size());
  for (const int entry : entries) family.inputs.push_back(kDataParts * family.places() + entry);
  family.means = reader.numbers("means", entries.size());
  family.scales = reader.numbers("scales", entries.size());
  for (std::size_t k = 0, count = std::min(kGaugedInputs, entries.size()); k < count; ++k) {
    family.gauge.entries.push_back(entries[k * entries.size() / count]);
    family.gauge.scales.push_back(family.scales[k * entries.size() / count]);
  }
  family.layers = reader.layers(entries.size());
  if (family.layers.empty()) TensorReader::refuse(layer_name(0, "bias"), "is missing");

  const int width = family.layers.back().outputs;
  std::vector<float> thresholds(2 * walls, kClearestRank);
  family.own_gains.resize(entries.size());
  family.takes_largest = reader.has("bases");
  if (family.takes_largest) {
    family.layers.push_back(layer_of_bases(reader.whole<std::int8_t>("bases", -1, 2, width * walls),
                                           width, static_cast<int>(walls)));
  } else {
    if (std::cmp_not_equal(width, walls))
      TensorReader::refuse("walls", "does not match the last layer");
    family.own_gains = reader.numbers("own_gains", entries.size());
    thresholds = reader.numbers("thresholds", 2 * walls);
  }
  family.layers.back() = by_place(family.layers.back(), outputs);

  family.units.assign(outputs.size(), kScoreUnit);
  family.first_point.assign(outputs.size(), 0.0F);
  family.looks.steps = family.looks.shifts = family.first_point;
  family.looks.gains.assign(outputs.size(), 1.0F);
  for (const int k : outputs) {
    const std::size_t first = std::size_t{2} * std::max(k, 0);
    family.looks.lower_thresholds.push_back(thresholds[first]);
    family.looks.upper_thresholds.push_back(thresholds[first + 1]);
  }
  return family;
}

}  // namespace smm
