#pragma once

#include <cstdint>
#include <string>

#include "core/surface/image/field.hpp"

namespace smm {

inline constexpr std::uint64_t kDatasetFormatVersion = 2;

/// What a dataset says of itself: enough to read its arrays and to draw its problems again.
struct DatasetHeader {
  Field field;
  int width = 0;  ///< The most variables that a problem can have.
  std::uint64_t seed = 0;
  std::string config;       ///< The recipe's text.
  std::string config_path;  ///< Where the recipe's relative paths start; empty if it has none.
  /// The fingerprint of the problems in the files that it names; empty if none, or unknown.
  std::string problem_files = {};

  bool operator==(const DatasetHeader&) const = default;
};

}  // namespace smm
