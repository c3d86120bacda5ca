#pragma once

#include <string>
#include <string_view>

#include "model/network.hpp"

namespace smm {

inline constexpr int kModelFormatVersion = 3;

/// Reads a model file's bytes; docs/datasets.md has the format. `name` is for messages. Throws
/// Error for any damage. Weights that are NaN are no damage: they cost steps, not correctness.
Network parse_network(std::string_view bytes, std::string_view name);
Network read_network(const std::string& path);

std::string serialize(const Network& network);
/// Leaves either the whole new file or the one that was there. Throws Error.
void write_network(const std::string& path, const Network& network);

/// The widths from input to output, as in "relu 16-32-3".
std::string architecture_text(std::span<const Layer> layers);

}  // namespace smm
