#include "datasets/family_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/io/atomic_file.hpp"
#include "core/lp/validation.hpp"
#include "datasets/hdf5.hpp"

namespace smm {
namespace {

constexpr std::string_view kFamilyFormat = "smm-family-dataset";
constexpr std::uint64_t kFamilyVersion = 2;

constexpr std::pair<const char*, std::uint64_t FamilyData::*> kCounts[] = {
    {"scenarios", &FamilyData::scenarios},
    {"infeasible", &FamilyData::infeasible},
    {"unbounded", &FamilyData::unbounded}};

[[noreturn]] void refuse_damaged(const ArrayReader& file) {
  throw Error(fmt::format("{}: the file is damaged: a number is out of its range", file.path()));
}

// A side that varies, and is no input, was never active.
std::vector<double> common_entries(const Scenarios& held_out, std::vector<char>& is_equality) {
  const EntryLayout layout = held_out.layout();
  std::vector<double> common = held_out.read(0, 1);
  is_equality.assign(std::size_t{0} + layout.rows + layout.columns, 1);
  for (std::size_t s = 0; s < held_out.count; ++s) {
    const std::vector<double> other = held_out.read(s, 1);
    for (int e = layout.columns; e < std::ssize(common); ++e) {
      const EntryPlace place = layout.place(e);
      if (other[e] != common[e]) common[e] = place.side * kInfinity;
      if (place.side < 0 && other[e] != other[e + layout.length(place.vector)])
        is_equality[place.wall] = 0;
    }
  }
  return common;
}

}  // namespace

bool is_family_dataset(const std::string& path) { return format_of(path) == kFamilyFormat; }

void write_family_dataset(const std::string& path, FamilyData data, const Arrays& held_out,
                          const std::string& config, std::uint64_t seed) {
  Arrays arrays;
  const auto add = [&](const std::string& name, auto& values, std::uint64_t rows = 0) {
    if (values.empty()) return;
    const ArrayShape shape =
        rows > 0 ? ArrayShape{rows, values.size() / rows} : ArrayShape{values.size()};
    arrays[name] = {shape, std::move(values)};
  };
  for (auto& [name, values] : data.model) add(name, values);
  add("constants", data.constants);
  add("inputs", data.inputs, data.samples);
  add("labels", data.labels, data.samples);
  AtomicFile target(path);
  hdf5::explain(path, "cannot write", [&] {
    hdf5::Handle file = hdf5::create_file(target.draft_path());
    write_arrays(file, arrays);
    write_arrays(file, held_out);
    for (const auto& [name, count] : kCounts) hdf5::write_count(file, name, data.*count);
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
  if (const std::uint64_t version = file.count("format_version");
      version < 1 || version > kFamilyVersion) {
    throw Error(fmt::format("{}: it has format version {}, and this smm reads versions 1 to {}",
                            file.path(), version, kFamilyVersion));
  }
  FamilyData data;
  for (const auto& [name, count] : kCounts) data.*count = file.count(name);
  for (const std::string& name : file.names()) {
    if (name.starts_with("family.")) data.model[name] = file.read<float>(name);
  }
  if (file.has("constants")) data.constants = file.read<float>("constants");
  if (file.has("inputs")) data.inputs = file.read<float>("inputs");
  if (file.has("labels")) {
    data.samples = file.shape("labels").front();
    data.labels = file.read<std::int8_t>("labels");
  }
  if (!std::ranges::all_of(data.inputs, [](float input) { return std::isfinite(input); }))
    refuse_damaged(file);
  return data;
}

// Its inputs are standardised, and cut off where a side is absent. Of an equality, it has the lower
// side alone.
Scenarios scenarios_of_samples(const ArrayReader& file) {
  Scenarios scenarios = read_scenarios(file.path());
  const EntryLayout layout = scenarios.layout();
  std::vector<char> is_equality;
  std::vector<double> common = common_entries(scenarios, is_equality);
  FamilyData data = read_family_data(file);
  auto entries = file.read<std::int32_t>("entries");
  auto means = file.read<double>("means");
  auto scales = file.read<double>("scales");
  const auto is_entry = [&](int entry) {
    return entry >= 0 && std::cmp_less(entry, layout.size());
  };
  if (means.size() != entries.size() || scales.size() != entries.size() ||
      data.inputs.size() != data.samples * entries.size() ||
      !std::ranges::all_of(entries, is_entry) ||
      !std::ranges::all_of(means, [](double mean) { return std::abs(mean) < kHuge; }) ||
      !std::ranges::all_of(scales, [](double scale) { return scale > 0.0; }))
    refuse_damaged(file);
  scenarios.count = data.samples;
  scenarios.varies.fill(true);
  scenarios.read = [=, inputs = std::move(data.inputs)](std::size_t first, std::size_t count) {
    std::vector<double> block;
    for (std::size_t s = first; s < first + count; ++s) {
      const auto scenario = block.insert(block.end(), common.begin(), common.end());
      for (std::size_t k = 0; k < entries.size(); ++k) {
        const EntryPlace place = layout.place(entries[k]);
        const double input = inputs[s * entries.size() + k];
        const double value = input * place.side >= kFarthestInput ? place.side * kInfinity
                                                                  : means[k] + input / scales[k];
        scenario[entries[k]] = value;
        if (place.side < 0 && is_equality[place.wall] != 0)
          scenario[entries[k] + layout.length(place.vector)] = value;
      }
    }
    return block;
  };
  return scenarios;
}

}  // namespace smm
