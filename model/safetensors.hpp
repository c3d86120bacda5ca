#pragma once

#include <map>
#include <string>
#include <string_view>

#include "model/stored_tensor.hpp"

namespace smm {

/// The content of a safetensors file whose tensors are all float32.
struct Safetensors {
  std::map<std::string, std::string> metadata;
  std::map<std::string, StoredTensor> tensors;
};

/// Throws Error with the cause alone; the caller knows the file's name.
Safetensors parse_safetensors(std::string_view bytes);

/// Each tensor's entry also gets a "crc32". It stands there rather than in the metadata so that
/// a tool which changes weights on purpose drops it instead of copying a stale one.
std::string serialize(const Safetensors& file);

}  // namespace smm
