#pragma once

#include <cstdint>
#include <vector>

namespace smm {

/// Invariant: `values` has as many numbers as `shape` says, the last axis running fastest.
struct StoredTensor {
  std::vector<std::uint64_t> shape;
  std::vector<float> values;

  bool operator==(const StoredTensor&) const = default;
};

}  // namespace smm
