#include "cli/train/family_checkpoint.hpp"

#include <fmt/core.h>

#include "core/io/atomic_file.hpp"
#include "core/io/text_file.hpp"
#include "model/safetensors.hpp"
#include "model/train/packed_doubles.hpp"
#include "smm/error.hpp"

namespace smm::cli {
namespace {

constexpr const char* kFamilyCheckpoint = "smm-family-checkpoint";

}  // namespace

void write_family_checkpoint(const std::string& path, const std::vector<NetworkProgress>& networks,
                             const std::string& run) {
  Safetensors file{{{"format", kFamilyCheckpoint}, {"format_version", "1"}, {"run", run}}, {}};
  for (std::size_t k = 0; k < networks.size() && networks[k].steps > 0; ++k) {
    const auto& [steps, work, state] = networks[k];
    file.tensors[fmt::format("counts.{}", k)] =
        pack_doubles(std::vector{static_cast<double>(steps), work});
    file.tensors[fmt::format("state.{}", k)] = {{state.size()}, state};
  }
  write_file(path, serialize(file));
}

std::vector<NetworkProgress> read_family_checkpoint(const std::string& path,
                                                    const std::string& run) {
  const std::string bytes = read_bytes(path);
  try {
    Safetensors file = parse_safetensors(bytes);
    if (file.metadata["format"] != kFamilyCheckpoint || file.metadata["format_version"] != "1")
      throw Error("not a family's checkpoint of this version of smm");
    if (file.metadata["run"] != run)
      throw Error("the checkpoint comes from another dataset, seed or [learning] table");
    std::vector<NetworkProgress> networks;
    for (std::size_t k = 0; file.tensors.contains(fmt::format("counts.{}", k)); ++k) {
      const std::vector<double> counts =
          unpack_doubles(file.tensors[fmt::format("counts.{}", k)].values);
      if (counts.size() != 2) throw Error("the checkpoint is damaged: it records no step");
      networks.push_back({static_cast<std::int64_t>(counts[0]), counts[1],
                          std::move(file.tensors[fmt::format("state.{}", k)].values)});
    }
    return networks;
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", path, error.what()));
  }
}

}  // namespace smm::cli
