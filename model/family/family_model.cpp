#include "model/family/family_model.hpp"

#include <algorithm>
#include <functional>

#include "core/support/arena.hpp"
#include "model/family/migration.hpp"
#include "model/family/tensor_reader.hpp"

namespace smm {
namespace {

void read_places(const TensorReader& reader, FamilyModel& family) {
  family.walls = reader.whole<int>("places", -1, family.centre.size());
  const std::size_t places = family.walls.size();
  family.row_places = reader.whole<int>("row_places", 0, places + 1, 1).front();
  if (places % kFloatPadding != 0 || family.row_places % kFloatPadding != 0)
    TensorReader::refuse("places", "is not padded");
  for (const int wall : family.walls) {
    if (wall >= 0 && !std::ranges::binary_search(family.core, wall))
      TensorReader::refuse("places", "has a wall outside the core");
  }
  family.units = reader.numbers("units", places);
  family.cost_unit = reader.numbers("cost_unit", 1).front();
  family.first_point = reader.numbers("first_point", places);
  for (const auto [name, values] : kCoreWeights) {
    family.looks.*values =
        reader.numbers(name, values == &CoreWeights::rates ? std::nullopt : std::optional(places));
  }
}

void read_network(const TensorReader& reader, FamilyModel& family) {
  family.inputs = reader.whole<int>("inputs", 0, kDataParts * family.walls.size());
  family.means = reader.numbers("means", family.inputs.size());
  family.scales = reader.numbers("scales", family.inputs.size());
  family.own_gains = reader.numbers("own_gains", family.inputs.size());
  family.layers = reader.layers(family.inputs.size());
  if (!family.layers.empty() && family.layers.back().outputs != family.places())
    TensorReader::refuse("places", "does not match the last layer");
}

}  // namespace

std::optional<FamilyModel> family_of(const Tensors& tensors) {
  if (std::ranges::none_of(tensors, [](const auto& it) { return it.first.starts_with("family."); }))
    return std::nullopt;
  const TensorReader reader(tensors);
  FamilyModel family;
  const std::vector<int> shape = reader.whole<int>("shape", 0, kLargestIndex, 2);
  family.shape = {shape[0], shape[1]};
  if (shape[1] == 0) TensorReader::refuse("shape", "gives no columns");
  family.least_drift = reader.numbers("least_drift", 1).front();
  if (reader.has("sides")) return migrated(reader, std::move(family));

  const std::size_t walls = reader.has("centre") ? std::size_t{0} + shape[0] + shape[1] : 0;
  family.centre = reader.whole<std::int8_t>("centre", -1, 2, walls);
  family.core = reader.whole<int>("core", 0, walls);
  if (std::ranges::adjacent_find(family.core, std::greater_equal()) != family.core.end())
    TensorReader::refuse("core", "does not rise");
  read_places(reader, family);
  read_network(reader, family);
  family.gauge.entries = reader.whole<int>("drift_entries", 0, family.shape.size());
  family.gauge.scales = reader.numbers("drift_scales", family.gauge.entries.size());
  family.usual_work = reader.numbers("usual_work", 1).front();
  family.loop_work = reader.numbers("loop_work", 1).front();
  return family;
}

Tensors tensors_of(const FamilyModel& family) {
  Tensors tensors;
  const auto put = [&](std::string_view name, const auto& values, std::size_t columns = 0) {
    if (values.empty()) return;
    StoredTensor& tensor = tensors[TensorReader::full_name(name)];
    tensor.values.assign(values.begin(), values.end());
    tensor.shape = {values.size()};
    if (columns > 0) tensor.shape = {values.size() / columns, columns};
  };
  put("shape", std::vector{family.shape.rows, family.shape.columns});
  put("centre", family.centre);
  put("core", family.core);
  put("places", family.walls);
  put("row_places", std::vector{family.row_places});
  put("units", family.units);
  put("cost_unit", std::vector{family.cost_unit});
  put("first_point", family.first_point);
  put("inputs", family.inputs);
  put("means", family.means);
  put("scales", family.scales);
  put("own_gains", family.own_gains);
  for (std::size_t k = 0; k < family.layers.size(); ++k) {
    put(layer_name(k, "weight"), family.layers[k].weights, family.layers[k].inputs);
    put(layer_name(k, "bias"), family.layers[k].biases);
  }
  for (const auto [name, values] : kCoreWeights) put(name, family.looks.*values);
  put("least_drift", std::vector{family.least_drift});
  put("drift_entries", family.gauge.entries);
  put("drift_scales", family.gauge.scales);
  put("usual_work", std::vector{family.usual_work});
  put("loop_work", std::vector{family.loop_work});
  return tensors;
}

Network with_shipped(const FamilyModel& family) {
  Network network = shipped_network();
  network.notes.clear();
  network.parts.merge(tensors_of(family));
  return network;
}

}  // namespace smm
