#include "core/interior/elimination_tree.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace smm {
namespace {

std::vector<int> inverse_of(std::span<const int> order) {
  std::vector<int> inverse(order.size());
  for (int k = 0; k < std::ssize(order); ++k) inverse[order[k]] = k;
  return inverse;
}

// Of a union-find forest, whose paths it halves.
int root_of(int k, std::vector<int>& links) {
  while (links[k] != k) k = links[k] = links[links[k]];
  return k;
}

}  // namespace

EliminationTree::EliminationTree(const Graph& graph, std::vector<int> order)
    : positions(inverse_of(order)), nodes(std::move(order)), counts(graph.size()) {
  find_parents(graph);
  std::vector<int> by_priority(size());
  std::iota(by_priority.begin(), by_priority.end(), 0);
  reorder(by_priority);
  count_columns(graph);
  // The child with the longest column comes last, where it can join its parent's supernode.
  std::ranges::stable_sort(by_priority, {}, [&](int k) { return counts[k]; });
  reorder(by_priority);
}

double EliminationTree::entries() const {
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

double EliminationTree::flops() const {
  return std::accumulate(counts.begin(), counts.end(), 0.0,
                         [](double sum, double count) { return sum + count * count; });
}

// Liu's algorithm.
void EliminationTree::find_parents(const Graph& graph) {
  parents.assign(size(), size());
  std::vector<int> links(size());
  for (int k = 0; k < size(); ++k) {
    links[k] = k;
    for (const int node : graph.neighbours(nodes[k])) {
      if (positions[node] >= k) continue;
      const int root = root_of(positions[node], links);
      if (root != k) parents[root] = links[root] = k;
    }
  }
}

// Into a postorder, with the children of each node in the order in which they are listed.
void EliminationTree::reorder(std::span<const int> by_priority) {
  std::vector<int> sizes(size() + 1, 1);
  for (int k = 0; k < size(); ++k) sizes[parents[k]] += sizes[k];
  // First the offset of each subtree within its parent's, and then its start.
  std::vector<int> starts(size() + 1);
  std::vector<int> filled(size() + 1);
  for (const int k : by_priority) {
    starts[k] = filled[parents[k]];
    filled[parents[k]] += sizes[k];
  }
  for (int k = size() - 1; k >= 0; --k) starts[k] += starts[parents[k]];
  const auto moved = [&](int k) { return starts[k] + sizes[k] - 1; };
  const EliminationTree old = *this;
  for (int k = 0; k < size(); ++k) {
    nodes[moved(k)] = old.nodes[k];
    parents[moved(k)] = moved(old.parents[k]);
    counts[moved(k)] = old.counts[k];
  }
  positions = inverse_of(nodes);
}

// After Gilbert, Ng and Peyton. A row of the factor is the union of the paths from the matrix's
// entries up to the diagonal. Each entry adds 1 to all its ancestors, and takes that off again from
// where its path meets the last one's.
void EliminationTree::count_columns(const Graph& graph) {
  std::vector<int> sums(size() + 1);
  std::vector<int> last_entries(size(), -1);
  std::vector<int> links(size() + 1);
  std::iota(links.begin(), links.end(), 0);
  for (int k = 0; k < size(); ++k) {
    for (const int node : graph.neighbours(nodes[k])) {
      const int row = positions[node];
      if (row < k) continue;
      ++sums[k];
      const int last = std::exchange(last_entries[row], k);
      --sums[last < 0 ? parents[row] : root_of(last, links)];
    }
    links[k] = parents[k];
  }
  for (int k = 0; k < size(); ++k) sums[parents[k]] += counts[k] = sums[k];
}

}  // namespace smm
