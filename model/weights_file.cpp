#include "model/weights_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/io/atomic_file.hpp"
#include "core/io/text_file.hpp"
#include "core/surface/image/field_text.hpp"
#include "model/apex_weights.hpp"
#include "model/family/family_model.hpp"
#include "model/safetensors.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

constexpr std::string_view kFormat = "smm-model";
constexpr std::string_view kNotePrefix = "notes.";
// Keeps a layer's width far inside an int.
constexpr std::uint64_t kMaxLayerWidth = 1 << 24;

std::string tensor_name(std::size_t layer, const char* part) {
  return fmt::format("layers.{}.{}", layer, part);
}

const std::string& required(const Safetensors& file, const std::string& key) {
  const auto found = file.metadata.find(key);
  if (found == file.metadata.end()) {
    throw Error(fmt::format("not an smm model: its metadata has no \"{}\"", key));
  }
  return found->second;
}

int checked_version(const Safetensors& file) {
  if (required(file, "format") != kFormat) {
    throw Error(
        fmt::format("not an smm model: its format is \"{:.80}\"", required(file, "format")));
  }
  const std::string& version = required(file, "format_version");
  for (int known = 1; known <= kModelFormatVersion; ++known) {
    if (version == std::to_string(known)) return known;
  }
  throw Error(
      fmt::format("the model has format version {:.20}, and this smm reads versions 1 to {}",
                  version, kModelFormatVersion));
}

StoredTensor take_tensor(Safetensors& file, const std::string& name) {
  auto entry = file.tensors.extract(name);
  if (!entry) throw Error(fmt::format("tensor \"{}\" is missing", name));
  return std::move(entry.mapped());
}

Layer take_layer(Safetensors& file, std::size_t index, int inputs) {
  StoredTensor weights = take_tensor(file, tensor_name(index, "weight"));
  StoredTensor biases = take_tensor(file, tensor_name(index, "bias"));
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

bool has_prefix(const Safetensors& file, std::string_view prefix) {
  return std::ranges::any_of(file.tensors,
                             [&](const auto& entry) { return entry.first.starts_with(prefix); });
}

std::vector<Layer> take_layers(Safetensors& file, int inputs, int outputs) {
  std::vector<Layer> layers;
  int width = inputs;
  while (layers.empty() || has_prefix(file, "layers.")) {
    layers.push_back(take_layer(file, layers.size(), width));
    width = layers.back().outputs;
  }
  if (width != outputs) {
    throw Error(
        fmt::format("the last layer has {} outputs, but the field needs {}", width, outputs));
  }
  const std::string& given = required(file, "architecture");
  if (given != architecture_text(layers)) {
    throw Error(
        fmt::format("the architecture is given as \"{:.80}\", but the tensors make \"{:.80}\"",
                    given, architecture_text(layers)));
  }
  return layers;
}

void put_layers(Safetensors& file, std::span<const Layer> layers) {
  file.metadata["architecture"] = architecture_text(layers);
  for (std::size_t k = 0; k < layers.size(); ++k) {
    const auto outputs = static_cast<std::uint64_t>(layers[k].outputs);
    const auto inputs = static_cast<std::uint64_t>(layers[k].inputs);
    file.tensors[tensor_name(k, "weight")] = {{outputs, inputs}, layers[k].weights};
    file.tensors[tensor_name(k, "bias")] = {{outputs}, layers[k].biases};
  }
}

Network to_network(Safetensors file) {
  const int version = checked_version(file);
  Network network;
  network.field = parse_field(required(file, "field"));
  network.layers = take_layers(file, input_size(network.field), output_size(network.field));
  for (const auto& [name, tensor] : file.tensors) {
    const auto begins = [&key = name](std::string_view prefix) { return key.starts_with(prefix); };
    if (version == 1 || std::ranges::none_of(kPartPrefixes, begins)) {
      throw Error(fmt::format(
          "tensor \"{:.80}\" belongs to no part of a model of format version {}", name, version));
    }
  }
  network.parts = std::move(file.tensors);
  // These refuse a damaged part while the file's name is at hand.
  family_of(network.parts);
  ApexWeights::of(network);
  for (auto& [key, value] : file.metadata) {
    if (key.starts_with(kNotePrefix))
      network.notes[key.substr(kNotePrefix.size())] = std::move(value);
  }
  return network;
}

}  // namespace

std::string architecture_text(std::span<const Layer> layers) {
  std::string text = "relu " + std::to_string(layers.front().inputs);
  for (const Layer& layer : layers) text.append("-").append(std::to_string(layer.outputs));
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
                   {"field", field_text(network.field)}};
  for (const auto& [key, value] : network.notes) {
    file.metadata[std::string(kNotePrefix) + key] = value;
  }
  file.tensors = network.parts;
  put_layers(file, network.layers);
  return serialize(file);
}

void write_network(const std::string& path, const Network& network) {
  write_file(path, serialize(network));
}

Model Model::load(const std::string& path) { return make_model(read_network(path)); }

void Model::save(const std::string& path) const { write_network(path, network_of(*this)); }

}  // namespace smm
