#pragma once

#include "core/interior/graph.hpp"

namespace smm {

/// The order of a Cholesky factorisation, and the shape of its factor. A node's *position* is its
/// place in that order, in which each subtree is a range that ends with its root.
struct EliminationTree {
  /// Its own order fills in just as that one does.
  EliminationTree(const Graph& graph, std::vector<int> order);

  int size() const { return static_cast<int>(nodes.size()); }
  /// Of the factor.
  double entries() const;
  double flops() const;

  std::vector<int> positions;  ///< By node.
  // By position.
  std::vector<int> nodes;
  std::vector<int> parents;  ///< size() for a root.
  std::vector<int> counts;   ///< Of the entries in its column of the factor.

 private:
  void find_parents(const Graph& graph);
  void count_columns(const Graph& graph);
  void reorder(std::span<const int> by_priority);
};

}  // namespace smm
