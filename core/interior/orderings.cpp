#include "core/interior/orderings.hpp"

#include <metis.h>

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <array>
#include <cstdlib>
#include <iterator>
#include <mutex>

namespace smm {

std::vector<int> minimum_degree_order(const Graph& graph) {
  Eigen::SparseMatrix<char> pattern(graph.size(), graph.size());
  pattern.resizeNonZeros(std::ssize(graph.nodes));
  std::ranges::copy(graph.starts, pattern.outerIndexPtr());
  std::ranges::copy(graph.nodes, pattern.innerIndexPtr());
  pattern.coeffs().setOnes();
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::AMDOrdering<int>()(pattern.selfadjointView<Eigen::Lower>(), order);
  return {order.indices().begin(), order.indices().end()};
}

std::vector<int> nested_dissection_order(const Graph& graph) {
  std::vector<idx_t> starts{0};
  std::vector<idx_t> others;
  for (int node = 0; node < graph.size(); ++node) {
    std::ranges::remove_copy(graph.neighbours(node), std::back_inserter(others), node);
    starts.push_back(static_cast<idx_t>(others.size()));
  }
  std::vector<idx_t> order(graph.size());
  std::vector<idx_t> inverse(graph.size());
  idx_t part_size = 0;

  // METIS seeds and draws from rand(), so it gets a state of its own, for one call at a time.
  static std::mutex mutex;
  alignas(int) static std::array<char, 128> state;
  const std::scoped_lock lock(mutex);
  char* const users_state = initstate(1, state.data(), state.size());
  // Not METIS_NodeND, which takes over the process's SIGTERM.
  METIS_NodeNDP(graph.size(), starts.data(), others.data(), nullptr, 1, nullptr, order.data(),
                inverse.data(), &part_size);
  setstate(users_state);
  return {order.begin(), order.end()};
}

}  // namespace smm
