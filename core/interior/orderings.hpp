// Orders of a graph's nodes in which a Cholesky factor fills in little.
#pragma once

#include "core/interior/graph.hpp"

namespace smm {

/// Eigen's approximate minimum degree.
std::vector<int> minimum_degree_order(const Graph& graph);
/// METIS's. It takes longer, and fills far less on large meshes, such as a grid over many hours.
std::vector<int> nested_dissection_order(const Graph& graph);

}  // namespace smm
