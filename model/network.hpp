#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/surface/image/task.hpp"
#include "model/stored_tensor.hpp"
#include "smm/model.hpp"

namespace smm {

struct Layer {
  int inputs = 0;
  int outputs = 0;
  std::vector<float> weights;  ///< outputs x inputs, row after row, as in torch.nn.Linear.
  std::vector<float> biases;

  bool operator==(const Layer&) const = default;
};

/// All that a model holds. Its networks are plain and feedforward, with ReLU between their layers.
///
/// `layers` steers the walk over faces, and is applied to each view of the field's image.
/// On a face-aligned image the arm with the best score leads, every arm whose gate is positive
/// joins it, and the direction is the sum over these unit arms of slope * arm_weight(weight) * arm.
///
/// Invariant: see is_well_formed.
struct Network {
  Field field;
  std::vector<Layer> layers;
  std::map<std::string, std::string> notes;  ///< How it was made; kept in the file's metadata.
  /// The tensors of further parts, by full name: one of kPartPrefixes and then anything.
  std::map<std::string, StoredTensor> parts = {};
};

/// Nothing reads a stored pricing part.
inline constexpr std::string_view kPartPrefixes[] = {"apex.", "family.", "pricing."};

/// Whether there is a layer, each has the weights of its size, and the widths lead from the field's
/// inputs to its outputs.
bool is_well_formed(const Network& network);

/// Other weights cost steps and never correctness, but nothing can be learnt from them.
bool has_finite_weights(const Network& network);

std::vector<Layer> untrained_layers(int inputs, std::span<const int> hidden, int outputs,
                                    std::uint64_t seed);
/// A network with seeded random weights: what training starts from.
Network untrained_network(const Field& field, std::span<const int> hidden, std::uint64_t seed);

/// The widths of the hidden layers.
std::vector<int> hidden_sizes(const Network& network);

std::size_t weight_count(std::span<const Layer> layers);

/// The network that is compiled in.
const Network& shipped_network();

Model make_model(Network network);
const Network& network_of(const Model& model);

}  // namespace smm
