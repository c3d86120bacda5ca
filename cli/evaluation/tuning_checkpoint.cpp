#include "cli/evaluation/tuning_checkpoint.hpp"

#include <fmt/core.h>

#include "core/io/atomic_file.hpp"
#include "core/io/text_file.hpp"
#include "model/flat_weights.hpp"
#include "model/safetensors.hpp"
#include "model/train/packed_doubles.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

constexpr const char* kFormat = "smm-tuning-checkpoint";
constexpr const char* kFormatVersion = "1";

enum Figure { kGeneration, kFirstCost, kEdgeRuleCost, kBestGeneration, kBestCost, kFigures };

StoredTensor packed(const Eigen::ArrayXd& numbers) {
  return pack_doubles({numbers.data(), static_cast<std::size_t>(numbers.size())});
}

std::span<const float> values_of(Safetensors& file, const char* name, std::size_t count) {
  const std::vector<float>& values = file.tensors[name].values;
  if (values.size() != count) throw Error(fmt::format("tensor \"{}\" has the wrong size", name));
  return values;
}

Eigen::ArrayXd unpacked(Safetensors& file, const char* name, std::size_t count) {
  const std::vector<double> numbers = unpack_doubles(values_of(file, name, 2 * count));
  return Eigen::ArrayXd::Map(numbers.data(), std::ssize(numbers));
}

TuningState to_state(Safetensors file, const std::string& run, const std::vector<Layer>& start) {
  if (file.metadata["format"] != kFormat || file.metadata["format_version"] != kFormatVersion) {
    throw Error("not a checkpoint of this version of smm tune");
  }
  if (file.metadata["run"] != run) {
    throw Error("it comes from another config, model, seed or number of generations");
  }
  const std::size_t weights = weight_count(start);
  const Eigen::ArrayXd figures = unpacked(file, "figures", kFigures);
  const TuningReport first{0, figures[kFirstCost], figures[kEdgeRuleCost]};
  const TuningReport best{static_cast<int>(figures[kBestGeneration]), figures[kBestCost],
                          figures[kEdgeRuleCost]};
  TuningState state{static_cast<int>(figures[kGeneration]),
                    start,
                    unpacked(file, "gradient_means", weights),
                    unpacked(file, "gradient_squares", weights),
                    {start, first, best}};
  set_flat_weights(state.layers, values_of(file, "weights", weights));
  set_flat_weights(state.tuned.layers, values_of(file, "best_weights", weights));
  return state;
}

}  // namespace

void write_checkpoint(const std::string& path, const TuningState& state, const std::string& run) {
  Eigen::ArrayXd figures(Eigen::Index{kFigures});
  figures[kGeneration] = state.generation;
  figures[kFirstCost] = state.tuned.first.cost;
  figures[kEdgeRuleCost] = state.tuned.first.edge_rule_cost;
  figures[kBestGeneration] = state.tuned.best.generation;
  figures[kBestCost] = state.tuned.best.cost;
  const std::size_t weights = weight_count(state.layers);
  Safetensors file;
  file.metadata = {{"format", kFormat}, {"format_version", kFormatVersion}, {"run", run}};
  file.tensors["figures"] = packed(figures);
  file.tensors["gradient_means"] = packed(state.gradient_means);
  file.tensors["gradient_squares"] = packed(state.gradient_squares);
  file.tensors["weights"] = {{weights}, flat_weights(state.layers)};
  file.tensors["best_weights"] = {{weights}, flat_weights(state.tuned.layers)};
  write_file(path, serialize(file));
}

TuningState read_checkpoint(const std::string& path, const std::string& run,
                            const std::vector<Layer>& start) {
  const std::string bytes = read_bytes(path);
  try {
    return to_state(parse_safetensors(bytes), run, start);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", path, error.what()));
  }
}

}  // namespace smm
