#include "core/interior/newton_shape.hpp"

#include <utility>

#include "core/interior/orderings.hpp"

namespace smm {
namespace {

using ByColumns = Eigen::SparseMatrix<double>;
using ByRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

// A column is kept if it is so many times as long as the harmonic mean of its rows. The second
// suits a tall problem; but it is less stable, and so must leave at most that share of the flops.
constexpr double kKeptLength = 3.0;
constexpr double kShortKeptLength = 1.0;
constexpr double kShortKeptFlops = 0.25;
// That and nested dissection are tried where a factorisation has more flops than these, for each
// node and edge.
constexpr double kDearNodeFlops = 4e4;
constexpr double kDearEdgeFlops = 800.0;
// Of the vectors and the lists; of the graph with the copies that ordering makes; of the factor.
constexpr double kBytesPerWall = 300.0;
constexpr double kBytesPerMatrixEntry = 40.0;
constexpr double kBytesPerEdge = 48.0;
constexpr double kBytesPerFactorEntry = 10.0;
constexpr double kMostEdges = 1e9;  // Indices are of 32 bits.

// By variable: its node, or -1 if it is eliminated.
std::vector<int> number_kept(const ByColumns& matrix, double length) {
  std::vector<double> lengths(matrix.rows());
  for (const int row : std::span(matrix.innerIndexPtr(), matrix.nonZeros())) ++lengths[row];
  std::vector<int> nodes(matrix.cols());
  auto next = static_cast<int>(matrix.rows());
  for (int v = 0; v < matrix.cols(); ++v) {
    double ratio = 0.0;
    for (ByColumns::InnerIterator it(matrix, v); it; ++it) ratio += 1.0 / lengths[it.row()];
    nodes[v] = ratio > length ? next++ : -1;
  }
  return nodes;
}

// It stops once it has more than so many edges.
Graph graph_of(const ByColumns& matrix, const ByRows& by_rows, std::span<const int> nodes,
               std::span<const int> kept, double most_edges) {
  Graph graph;
  std::vector<int> marks(matrix.rows() + kept.size(), -1);
  const auto add = [&](int node) {
    if (std::exchange(marks[node], graph.size()) != graph.size()) graph.nodes.push_back(node);
  };
  const auto add_rows_of = [&](int variable) {
    for (ByColumns::InnerIterator it(matrix, variable); it; ++it) add(it.index());
  };
  for (int node = 0; node < std::ssize(marks) && graph.starts.back() <= most_edges; ++node) {
    add(node);
    if (node >= matrix.rows()) {
      add_rows_of(kept[node - matrix.rows()]);
    } else {
      for (ByRows::InnerIterator it(by_rows, node); it; ++it)
        nodes[it.index()] < 0 ? add_rows_of(it.index()) : add(nodes[it.index()]);
    }
    graph.starts.push_back(static_cast<int>(graph.nodes.size()));
  }
  return graph;
}

// One choice of the kept variables, in the best order that has been tried.
struct Ordering {
  Ordering(const ByColumns& matrix, const ByRows& by_rows, double kept_length, double most_edges)
      : nodes(number_kept(matrix, kept_length)) {
    for (int v = 0; v < matrix.cols(); ++v) {
      if (nodes[v] >= 0) kept.push_back(v);
    }
    graph = graph_of(matrix, by_rows, nodes, kept, most_edges);
    if (graph.starts.back() <= most_edges) tree.emplace(graph, minimum_degree_order(graph));
  }

  double flops() const { return tree ? tree->flops() : kInfinity; }
  bool is_dear() const {
    return flops() > kDearNodeFlops * graph.size() + kDearEdgeFlops * graph.starts.back();
  }

  std::vector<int> nodes;
  std::vector<int> kept;
  Graph graph;
  std::optional<EliminationTree> tree;  // Unless the graph is too large.
};

Ordering find_ordering(const ByColumns& matrix, const ByRows& by_rows, double most_edges) {
  Ordering best(matrix, by_rows, kKeptLength, most_edges);
  if (best.tree && best.is_dear()) {
    EliminationTree dissected(best.graph, nested_dissection_order(best.graph));
    if (dissected.flops() < best.flops()) best.tree = std::move(dissected);
  }
  if (best.is_dear() && number_kept(matrix, kShortKeptLength) != best.nodes) {
    Ordering other(matrix, by_rows, kShortKeptLength, most_edges);
    if (other.flops() < kShortKeptFlops * best.flops()) best = std::move(other);
  }
  return best;
}

// Taking the rows in their order leaves each column's entries sorted.
void list_entries(const ByColumns& matrix, const ByRows& by_rows, std::span<const int> nodes,
                  NewtonShape& shape) {
  const std::span<const int> positions = shape.supernodes->positions();
  std::vector<int> rows(positions.size(), -1);
  for (int i = 0; i < matrix.rows(); ++i) rows[positions[i]] = i;
  const int* const starts = matrix.outerIndexPtr();
  std::vector<int> filled(starts, starts + matrix.cols());
  shape.entry_positions.resize(matrix.nonZeros());
  shape.entry_values.resize(matrix.nonZeros());
  std::vector<Eigen::Triplet<double>> of_kept;
  for (int k = 0; k < std::ssize(rows); ++k) {
    shape.term_starts.push_back(static_cast<int>(shape.terms.size()));
    if (rows[k] < 0) continue;
    for (ByRows::InnerIterator it(by_rows, rows[k]); it; ++it) {
      const int v = it.index();
      if (nodes[v] >= 0) {
        const int other = positions[nodes[v]];
        of_kept.emplace_back(std::max(k, other), std::min(k, other), it.value());
        continue;
      }
      const int e = filled[v]++;
      shape.entry_positions[e] = k;
      shape.entry_values[e] = it.value();
      shape.terms.push_back({v, e, starts[v + 1]});
      shape.products += starts[v + 1] - e;
    }
  }
  shape.term_starts.push_back(static_cast<int>(shape.terms.size()));
  shape.kept_entries.resize(std::ssize(rows), std::ssize(rows));
  shape.kept_entries.setFromTriplets(of_kept.begin(), of_kept.end());
}

}  // namespace

NewtonShape::NewtonShape(const ScaledLp& lp, double most_bytes) {
  const double base = bytes = kBytesPerWall * (1.0 * lp.rows() + lp.variables()) +
                              kBytesPerMatrixEntry * static_cast<double>(lp.matrix.nonZeros());
  if (bytes > most_bytes) return;
  const ByRows by_rows = lp.matrix;
  Ordering ordering =
      find_ordering(lp.matrix, by_rows, std::min(most_bytes / kBytesPerEdge, kMostEdges));
  bytes = kBytesPerEdge * ordering.graph.starts.back();
  if (!ordering.tree) return;
  flops = ordering.flops();
  bytes = base + kBytesPerFactorEntry * ordering.tree->entries();
  if (bytes > most_bytes) return;
  kept = ordering.kept;
  supernodes.emplace(ordering.graph, std::move(*ordering.tree), lp.rows());
  list_entries(lp.matrix, by_rows, ordering.nodes, *this);
}

}  // namespace smm
