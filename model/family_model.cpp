#include "model/family_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "smm/error.hpp"

namespace smm {
namespace {

// Tensors hold float32, which is exact for whole numbers up to this.
constexpr std::size_t kLargestIndex = 1 << 24;

std::string full_name(std::string_view name) { return fmt::format("family.{}", name); }

std::string layer_name(std::size_t layer, const char* part) {
  return fmt::format("layers.{}.{}", layer, part);
}

class Reader {
 public:
  explicit Reader(const Network& network) : parts_(network.parts) {}

  bool has(std::string_view name) const { return parts_.contains(full_name(name)); }

  // Of any size but 0, unless one is given.
  const std::vector<float>& numbers(std::string_view name, std::size_t size = 0) const {
    if (!has(name)) refuse(name, "is missing");
    const std::vector<float>& values = parts_.at(full_name(name)).values;
    if (values.empty() || (size > 0 && values.size() != size)) refuse(name, "has the wrong size");
    return values;
  }

  template <typename Whole>
  std::vector<Whole> whole(std::string_view name, double low, std::size_t end,
                           std::size_t size = 0) const {
    const std::vector<float>& values = numbers(name, size);
    for (const double value : values) {
      if (!(value >= low && value < static_cast<double>(end) && value == std::floor(value)))
        refuse(name, "holds a number that is out of its range");
    }
    return {values.begin(), values.end()};
  }

  [[noreturn]] static void refuse(std::string_view name, std::string_view cause) {
    throw Error(fmt::format("tensor \"{}\" {}", full_name(name), cause));
  }

 private:
  const std::map<std::string, StoredTensor>& parts_;
};

bool is_family_part(const std::pair<const std::string, StoredTensor>& part) {
  return part.first.starts_with("family.");
}

}  // namespace

std::vector<int> own_walls(const FamilyModel& family) {
  std::vector<int> places;
  for (const int entry : family.entries) {
    const int wall = family.shape.place(entry).wall;
    auto found = std::ranges::lower_bound(family.walls, wall);
    if (found != family.walls.end() && *found != wall) found = family.walls.end();
    places.push_back(static_cast<int>(found - family.walls.begin()));
  }
  return places;
}

FamilyModel with_caution(FamilyModel family, float margin) {
  for (std::size_t k = 0; k < family.thresholds.size(); ++k)
    family.thresholds[k] += family.walls[k / 2] < family.shape.columns ? -margin : margin;
  return family;
}

std::optional<FamilyModel> family_of(const Network& network) {
  if (std::ranges::none_of(network.parts, is_family_part)) return std::nullopt;
  const Reader reader(network);
  FamilyModel family;
  const std::vector<int> shape = reader.whole<int>("shape", 0, kLargestIndex, 2);
  family.shape = {shape[0], shape[1]};
  if (shape[1] == 0) Reader::refuse("shape", "gives no columns");
  family.sides = reader.whole<std::int8_t>("sides", -1, 2, std::size_t{0} + shape[0] + shape[1]);
  family.walls = reader.whole<int>("walls", 0, family.sides.size());
  if (std::ranges::adjacent_find(family.walls, std::greater_equal()) != family.walls.end())
    Reader::refuse("walls", "does not rise");
  family.entries = reader.whole<int>("entries", 0, family.shape.size());
  family.means = reader.numbers("means", family.entries.size());
  family.scales = reader.numbers("scales", family.entries.size());
  family.least_drift = reader.numbers("least_drift", 1).front();

  std::size_t width = family.entries.size();
  for (std::size_t k = 0; k < 2 || reader.has(layer_name(k, "bias")); ++k) {
    const std::vector<float>& biases = reader.numbers(layer_name(k, "bias"));
    family.layers.push_back({static_cast<int>(width), static_cast<int>(biases.size()),
                             reader.numbers(layer_name(k, "weight"), width * biases.size()),
                             biases});
    width = biases.size();
  }
  if (reader.has("bases")) {
    family.bases = reader.whole<std::int8_t>("bases", -1, 2, width * family.walls.size());
    return family;
  }
  if (width != family.walls.size()) Reader::refuse("walls", "does not match the last layer");
  family.own_gains = reader.numbers("own_gains", family.entries.size());
  family.thresholds = reader.numbers("thresholds", 2 * width);
  return family;
}

void set_family(Network& network, const FamilyModel& family) {
  if (family.shape.size() > kLargestIndex) {
    throw Error(fmt::format("a family may have {} costs, sides and bounds, and this one has {}",
                            kLargestIndex, family.shape.size()));
  }
  std::erase_if(network.parts, is_family_part);
  const auto put = [&](std::string_view name, const auto& values, std::size_t columns = 0) {
    if (values.empty()) return;
    StoredTensor& tensor = network.parts[full_name(name)];
    tensor.values.assign(values.begin(), values.end());
    tensor.shape = {values.size()};
    if (columns > 0) tensor.shape = {values.size() / columns, columns};
  };
  put("shape", std::vector{family.shape.rows, family.shape.columns});
  put("sides", family.sides);
  put("walls", family.walls);
  put("entries", family.entries);
  put("means", family.means);
  put("scales", family.scales);
  put("least_drift", std::vector{family.least_drift});
  for (std::size_t k = 0; k < family.layers.size(); ++k) {
    put(layer_name(k, "weight"), family.layers[k].weights, family.layers[k].inputs);
    put(layer_name(k, "bias"), family.layers[k].biases);
  }
  put("bases", family.bases, family.walls.size());
  put("own_gains", family.own_gains);
  put("thresholds", family.thresholds, 2);
}

}  // namespace smm
