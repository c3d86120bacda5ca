#include "model/weights_file.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/image/field_text.hpp"
#include "core/support/atomic_file.hpp"
#include "core/support/text_file.hpp"
#include "model/safetensors.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

constexpr std::string_view kFormat = "smm-model";
constexpr std::string_view kNotePrefix = "notes.";
// Keeps a layer's width far inside an int.
constexpr std::uint64_t kMaxLayerWidth = 1 << 24;

std::string tensor_name(std::size_t layer, const char* part) {
  return "layers." + std::to_string(layer) + "." + part;
}

const std::string& required(const Safetensors& file, const std::string& key) {
  const auto found = file.metadata.find(key);
  if (found == file.metadata.end()) {
    throw Error(fmt::format("not an smm model: its metadata has no \"{}\"", key));
  }
  return found->second;
}

void check_format(const Safetensors& file) {
  if (required(file, "format") != kFormat) {
    throw Error(
        fmt::format("not an smm model: its format is \"{:.80}\"", required(file, "format")));
  }
  const std::string& version = required(file, "format_version");
  if (version != std::to_string(kModelFormatVersion)) {
    throw Error(fmt::format("the model has format version {:.20}, and this smm reads version {}",
                            version, kModelFormatVersion));
  }
}

Safetensors::Tensor take_tensor(Safetensors& file, const std::string& name) {
  auto entry = file.tensors.extract(name);
  if (!entry) throw Error(fmt::format("tensor \"{}\" is missing", name));
  return std::move(entry.mapped());
}

Layer take_layer(Safetensors& file, std::size_t index, int inputs) {
  Safetensors::Tensor weights = take_tensor(file, tensor_name(index, "weight"));
  Safetensors::Tensor biases = take_tensor(file, tensor_name(index, "bias"));
  if (weights.shape.size() != 2 || biases.shape.size() != 1 ||
      biases.shape[0] != weights.shape[0] || biases.values.empty() ||
      biases.shape[0] > kMaxLayerWidth) {
    throw Error(fmt::format("layer {} is not a matrix of weights with a bias per row", index));
  }
  if (std::cmp_not_equal(weights.shape[1], inputs)) {
    throw Error(fmt::format("layer {} takes {} inputs, but {} gives {}", index, weights.shape[1],
                            index == 0 ? "the field" : "the layer before", inputs));
  }
  return {inputs, static_cast<int>(biases.shape[0]), std::move(weights.values),
          std::move(biases.values)};
}

Network to_network(Safetensors file) {
  check_format(file);
  Network network;
  network.field = parse_field(required(file, "field"));
  int width = input_size(network.field);
  while (network.layers.empty() || !file.tensors.empty()) {
    network.layers.push_back(take_layer(file, network.layers.size(), width));
    width = network.layers.back().outputs;
  }
  if (width != output_size(network.field)) {
    throw Error(fmt::format("the last layer has {} outputs, but the field needs {}", width,
                            output_size(network.field)));
  }
  if (required(file, "architecture") != architecture_text(network)) {
    throw Error(
        fmt::format("the architecture is given as \"{:.80}\", but the tensors make \"{:.80}\"",
                    required(file, "architecture"), architecture_text(network)));
  }
  for (auto& [key, value] : file.metadata) {
    if (key.starts_with(kNotePrefix))
      network.notes[key.substr(kNotePrefix.size())] = std::move(value);
  }
  return network;
}

}  // namespace

std::string architecture_text(const Network& network) {
  std::string text = "relu " + std::to_string(input_size(network.field));
  for (const Layer& layer : network.layers) text.append("-").append(std::to_string(layer.outputs));
  return text;
}

Network parse_network(std::string_view bytes, std::string_view name) {
  try {
    return to_network(parse_safetensors(bytes));
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", name, error.what()));
  }
}

Network read_network(const std::string& path) { return parse_network(read_bytes(path), path); }

std::string serialize(const Network& network) {
  Safetensors file;
  file.metadata = {{"format", std::string(kFormat)},
                   {"format_version", std::to_string(kModelFormatVersion)},
                   {"field", field_text(network.field)},
                   {"architecture", architecture_text(network)}};
  for (const auto& [key, value] : network.notes) {
    file.metadata[std::string(kNotePrefix) + key] = value;
  }
  for (std::size_t k = 0; k < network.layers.size(); ++k) {
    const Layer& layer = network.layers[k];
    const auto outputs = static_cast<std::uint64_t>(layer.outputs);
    const auto inputs = static_cast<std::uint64_t>(layer.inputs);
    file.tensors[tensor_name(k, "weight")] = {{outputs, inputs}, layer.weights};
    file.tensors[tensor_name(k, "bias")] = {{outputs}, layer.biases};
  }
  return serialize(file);
}

void write_network(const std::string& path, const Network& network) {
  write_file(path, serialize(network));
}

Model Model::load(const std::string& path) { return make_model(read_network(path)); }

}  // namespace smm
