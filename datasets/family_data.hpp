#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "datasets/arrays.hpp"
#include "datasets/scenarios.hpp"

namespace smm {

/// What a family's dataset holds beside its held-out scenarios; docs/learning.md has the layout.
struct FamilyData {
  std::uint64_t scenarios = 0;  ///< The user's, with the held-out ones.
  std::uint64_t infeasible = 0;
  std::uint64_t unbounded = 0;
  /// The tensors of the untrained model, by name.
  std::map<std::string, std::vector<float>> model = {};
  std::vector<float> constants = {};
  std::uint64_t samples = 0;
  std::vector<float> inputs = {};  ///< A row for each sample, like the next.
  std::vector<std::int8_t> labels = {};
};

/// Whether the file says so. One that cannot be read does not.
bool is_family_dataset(const std::string& path);

/// `held_out` comes from scenario_arrays. Leaves the whole new file or the old one. Throws Error.
void write_family_dataset(const std::string& path, FamilyData data, const Arrays& held_out,
                          const std::string& config, std::uint64_t seed);

/// These throw Error for any other file, and for a damaged one. Format version 1 has no model.
FamilyData read_family_data(const ArrayReader& file);
/// The scenarios that the samples of format version 1 stand for, to be labelled anew.
Scenarios scenarios_of_samples(const ArrayReader& file);

}  // namespace smm
