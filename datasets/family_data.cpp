#include "datasets/family_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "core/io/atomic_file.hpp"
#include "datasets/hdf5.hpp"

namespace smm {
namespace {

constexpr std::string_view kFamilyFormat = "smm-family-dataset";
constexpr std::uint64_t kFamilyVersion = 1;

constexpr std::pair<const char*, std::uint64_t ScenarioCounts::*> kCounts[] = {
    {"scenarios", &ScenarioCounts::all},
    {"infeasible", &ScenarioCounts::infeasible},
    {"unbounded", &ScenarioCounts::unbounded},
    {"unproven", &ScenarioCounts::unproven}};

// The one list of the arrays: each with its name and the shape that it must have.
template <typename Visit>
void for_each_array(FamilyData& data, const Visit& visit) {
  const std::uint64_t samples = data.size();
  const std::uint64_t walls = data.walls.size();
  const std::uint64_t inputs = data.entries.size();
  visit("sides", data.sides, ArrayShape{std::uint64_t{0} + data.shape.rows + data.shape.columns});
  visit("walls", data.walls, ArrayShape{walls});
  visit("entries", data.entries, ArrayShape{inputs});
  visit("means", data.means, ArrayShape{inputs});
  visit("scales", data.scales, ArrayShape{inputs});
  visit("inputs", data.inputs, ArrayShape{samples, inputs});
  visit("labels", data.labels, ArrayShape{samples, walls});
  visit("objectives", data.objectives, ArrayShape{samples});
  visit("gradients", data.gradients, ArrayShape{samples, inputs});
}

template <typename Number>
bool are_within(const std::vector<Number>& values, double low, double end) {
  return !values.empty() &&
         std::ranges::all_of(values, [&](double value) { return value >= low && value < end; });
}

bool is_sound(const FamilyData& data) {
  constexpr double kLarge = 1e300;
  return are_within(data.sides, -1, 2) && are_within(data.labels, -1, 2) &&
         are_within(data.walls, 0, static_cast<double>(data.sides.size())) &&
         std::ranges::adjacent_find(data.walls, std::greater_equal()) == data.walls.end() &&
         are_within(data.entries, 0, static_cast<double>(data.shape.size())) &&
         std::ranges::is_sorted(data.entries) && are_within(data.inputs, -kLarge, kLarge) &&
         are_within(data.gradients, -kLarge, kLarge) &&
         are_within(data.objectives, -kLarge, kLarge);
}

}  // namespace

bool is_family_dataset(const std::string& path) { return format_of(path) == kFamilyFormat; }

void write_family_dataset(const std::string& path, FamilyData data, const Arrays& held_out,
                          const std::string& config, std::uint64_t seed) {
  Arrays arrays;
  for_each_array(data, [&](const char* name, auto& values, ArrayShape shape) {
    arrays[name] = {std::move(shape), std::move(values)};
  });
  AtomicFile target(path);
  hdf5::explain(path, "cannot write", [&] {
    hdf5::Handle file = hdf5::create_file(target.draft_path());
    write_arrays(file, arrays);
    write_arrays(file, held_out);
    hdf5::write_count(file, "rows", data.shape.rows);
    hdf5::write_count(file, "columns", data.shape.columns);
    for (const auto& [name, count] : kCounts) hdf5::write_count(file, name, data.counts.*count);
    hdf5::write_text(file, "config", config);
    hdf5::write_count(file, "seed", seed);
    hdf5::write_count(file, "format_version", kFamilyVersion);
    hdf5::write_text(file, "format", kFamilyFormat);
    file.close();
  });
  target.commit();
}

FamilyData read_family_data(const ArrayReader& file) {
  if (file.text("format") != kFamilyFormat) {
    throw Error(fmt::format(
        "{}: it is no family dataset; make one with smm generate and this config", file.path()));
  }
  if (const std::uint64_t version = file.count("format_version"); version != kFamilyVersion) {
    throw Error(fmt::format("{}: it has format version {}, and this smm reads version {}",
                            file.path(), version, kFamilyVersion));
  }
  const auto size = [&](const char* name) {
    return static_cast<int>(std::min<std::uint64_t>(file.count(name), INT32_MAX));
  };
  FamilyData data;
  data.shape = {size("rows"), size("columns")};
  for (const auto& [name, count] : kCounts) data.counts.*count = file.count(name);
  data.walls = file.read<std::int32_t>("walls");
  data.entries = file.read<std::int32_t>("entries");
  data.objectives = file.read<double>("objectives");
  for_each_array(data, [&]<typename Number>(const char* name, std::vector<Number>& values,
                                            const ArrayShape& shape) {
    if (file.shape(name) != shape)
      throw Error(fmt::format("{}: the array \"{}\" has the wrong shape", file.path(), name));
    values = file.read<Number>(name);
  });
  if (!is_sound(data))
    throw Error(fmt::format("{}: the file is damaged: a number is out of its range", file.path()));
  return data;
}

}  // namespace smm
