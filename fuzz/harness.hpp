#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include "smm/error.hpp"

namespace smm::fuzz {

/// What the input is called. No such folder exists, so no reader finds other files beside it.
inline constexpr const char* kInputName = "no-such-folder/input";

inline void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

/// Hands the input to `read`, which may throw nothing but an Error that names the file.
template <typename Read>
int run(const std::uint8_t* data, std::size_t size, Read read) {
  try {
    read(std::string(data, data + size));
  } catch (const Error& error) {
    require(std::string_view(error.what()).starts_with(kInputName), error.what());
  }
  return 0;
}

}  // namespace smm::fuzz
