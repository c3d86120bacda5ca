#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/lp/entries.hpp"
#include "datasets/arrays.hpp"

namespace smm {

/// How many scenarios there were, and how many of them were left out for want of an optimum.
struct ScenarioCounts {
  std::uint64_t all = 0;
  std::uint64_t infeasible = 0;
  std::uint64_t unbounded = 0;
  std::uint64_t unproven = 0;
};

/// What a family model is fitted to: a sample for each scenario that has an optimum and is not held
/// out. The first members are those of FamilyModel.
/// Invariant: there is a sample, a wall and an input; `walls` rises; indices are within the shape.
struct FamilyData {
  EntryLayout shape{};
  std::vector<std::int8_t> sides;
  std::vector<std::int32_t> walls;
  std::vector<std::int32_t> entries;
  std::vector<float> means;
  std::vector<float> scales;

  std::vector<float> inputs;        ///< Samples x entries, standardised.
  std::vector<std::int8_t> labels;  ///< Samples x walls: the optimal basis.
  std::vector<double> objectives;   ///< Of each sample, as a minimum.
  std::vector<float> gradients;     ///< Of that objective, by the inputs.
  ScenarioCounts counts;

  std::size_t size() const { return objectives.size(); }
};

/// Whether the file says so. One that cannot be read does not.
bool is_family_dataset(const std::string& path);

/// `held_out` comes from scenario_arrays. Leaves the whole new file or the old one. Throws Error.
void write_family_dataset(const std::string& path, FamilyData data, const Arrays& held_out,
                          const std::string& config, std::uint64_t seed);

/// Throws Error for any other file, and for a damaged one.
FamilyData read_family_data(const ArrayReader& file);

}  // namespace smm
