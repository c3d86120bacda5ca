#pragma once

#include <fmt/core.h>

#include <string_view>

#include "smm/batch.hpp"
#include "smm/error.hpp"

namespace smm {

/// Throws Error in the words of that option. The first GPU may have its number, as in PyTorch.
inline Device device_named(std::string_view name, std::string_view option) {
  if (name == "cpu") return Device::cpu;
  if (name == "cuda" || name == "cuda:0") return Device::cuda;
  throw Error(
      fmt::format(R"({} must be "cpu" or "cuda", not "{}"{})", option, name,
                  name.starts_with("cuda:") ? "; choose a GPU with CUDA_VISIBLE_DEVICES" : ""));
}

}  // namespace smm
