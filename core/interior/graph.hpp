#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace smm {

/// The pattern of a symmetric matrix, with its diagonal.
struct Graph {
  int size() const { return static_cast<int>(starts.size()) - 1; }
  std::span<const int> neighbours(int node) const {
    return {nodes.data() + starts[node], nodes.data() + starts[node + 1]};
  }

  std::vector<int> starts{0};
  std::vector<int> nodes;
};

}  // namespace smm
