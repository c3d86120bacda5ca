#include "core/interior/supernodes.hpp"

#include <algorithm>
#include <numeric>

namespace smm {
namespace {

constexpr int kWidestPanel = 192;
// A supernode may hold this share of zeros, and so many more.
constexpr double kZeroShare = 0.15;
constexpr double kFreeZeros = 16.0;
// Subtrees with less than this share of the work go to one thread whole.
constexpr double kTaskShare = 1.0 / 64;
// Cycles: of an update, of each of its entries, and of each multiply-add; and likewise in a solve.
constexpr double kUpdateWork = 60.0;
constexpr double kScatterWork = 1.5;
constexpr double kProductWork = 0.08;
constexpr double kPanelSolveWork = 40.0;
constexpr double kSolvedRowWork = 3.0;
constexpr double kSolvedEntryWork = 1.2;

// The first position of each supernode, and the end. A chain of columns with one pattern takes in
// the supernode of its last child, if that adds few zeros.
std::vector<int> find_supernodes(const EliminationTree& tree) {
  std::vector<int> firsts;
  double nonzeros = 0.0;
  for (int first = 0, end = 1; first < tree.size(); first = end++) {
    double own = tree.counts[first];
    for (; end < tree.size() && tree.parents[end - 1] == end &&
           tree.counts[end - 1] == tree.counts[end] + 1;
         ++end)
      own += tree.counts[end];
    const double width = end - (firsts.empty() ? 0 : firsts.back());
    const double merged = width * (0.5 * (width - 1.0) + tree.counts[end - 1]);
    const bool merges = first > 0 && tree.parents[first - 1] < end &&
                        merged - nonzeros - own <= kZeroShare * merged + kFreeZeros;
    nonzeros = merges ? nonzeros + own : own;
    if (!merges) firsts.push_back(first);
  }
  firsts.push_back(tree.size());
  return firsts;
}

}  // namespace

Supernodes::Supernodes(const Graph& graph, EliminationTree tree, int first_negative) {
  const std::vector<int> firsts = find_supernodes(tree);
  std::vector<int> parents;  // By supernode; their count for a root.
  for (std::size_t s = 0; s + 1 < firsts.size(); ++s) {
    const auto after = std::ranges::upper_bound(firsts, tree.parents[firsts[s + 1] - 1]);
    parents.push_back(static_cast<int>(after - firsts.begin()) - 1);
    // Within a supernode any order has the same pattern.
    std::sort(tree.nodes.begin() + firsts[s], tree.nodes.begin() + firsts[s + 1],
              [&](int a, int b) {
                return std::pair(a >= first_negative, tree.positions[a]) <
                       std::pair(b >= first_negative, tree.positions[b]);
              });
  }
  positions_.resize(tree.size());
  for (int k = 0; k < size(); ++k) positions_[tree.nodes[k]] = k;
  list_rows(graph, tree, firsts, parents, first_negative);
  list_tasks(firsts, parents, list_updates());
}

// A supernode has the rows of its own columns in the matrix, and those of its children.
void Supernodes::list_rows(const Graph& graph, const EliminationTree& tree,
                           std::span<const int> firsts, std::span<const int> parents,
                           int first_negative) {
  std::vector<int> marks(size(), -1);
  std::vector<std::size_t> starts{0};
  std::vector<int> waiting;  // For their parents. In a postorder, the next one's children are last.
  std::size_t values = 0;
  for (int s = 0; s < std::ssize(parents); ++s) {
    const int end = firsts[s + 1];
    const auto add = [&](int row) {
      if (row >= end && std::exchange(marks[row], s) != s) rows_.push_back(row);
    };
    for (int k = firsts[s]; k < end; ++k) rows_.push_back(k);
    for (int k = firsts[s]; k < end; ++k) {
      for (const int node : graph.neighbours(tree.nodes[k])) add(positions_[node]);
    }
    for (; !waiting.empty() && parents[waiting.back()] == s; waiting.pop_back()) {
      for (std::size_t e = starts[waiting.back()]; e < starts[waiting.back() + 1]; ++e)
        add(rows_[e]);
    }
    waiting.push_back(s);
    std::sort(rows_.begin() + static_cast<std::ptrdiff_t>(starts[s]), rows_.end());
    starts.push_back(rows_.size());

    const auto sign_at = [&](int k) { return tree.nodes[k] < first_negative ? 1 : -1; };
    for (int first = firsts[s], width = 0; first < end; first += width) {
      for (width = 1; first + width < end && width < kWidestPanel;) {
        if (sign_at(first + width) != sign_at(first)) break;
        ++width;
      }
      const std::size_t rows = starts[s] + (first - firsts[s]);
      const auto height = static_cast<int>(rows_.size() - rows);
      panels_.push_back({first, width, height, sign_at(first), rows, values, 0});
      values += std::size_t{1} * width * height;
    }
  }
  panels_.push_back({size(), 0, 0, 0, rows_.size(), values, 0});
}

// Returns the work of each panel.
std::vector<double> Supernodes::list_updates() {
  const auto count = static_cast<int>(panels().size());
  std::vector<int> panel_of(size());
  for (int p = 0; p < count; ++p) std::fill_n(&panel_of[panels_[p].first], panels_[p].width, p);
  const auto for_each_update = [&](const auto& visit) {
    for (int p = count - 1; p >= 0; --p) {
      const std::span<const int> rows = rows_of(panels_[p]);
      for (int begin = panels_[p].width, end = begin; begin < std::ssize(rows); begin = end) {
        const int receiver = panel_of[rows[begin]];
        while (end < std::ssize(rows) && rows[end] < panels_[receiver + 1].first) ++end;
        visit(receiver, Update{p, begin, end});
      }
    }
  };
  for_each_update([&](int receiver, const Update&) { ++panels_[receiver].updates; });
  for (int p = 0; p < count; ++p) panels_[p + 1].updates += panels_[p].updates;
  updates_.resize(panels_.back().updates);
  std::vector<double> work(count);
  for_each_update([&](int receiver, const Update& update) {
    updates_[--panels_[receiver].updates] = update;
    const Panel& source = panels_[update.panel];
    const std::size_t entries =
        std::size_t{1} * (update.end - update.begin) * (source.height - update.begin);
    largest_update_ = std::max(largest_update_, entries);
    work[receiver] +=
        kUpdateWork + static_cast<double>(entries) * (kScatterWork + kProductWork * source.width);
  });
  for (int p = 0; p < count; ++p) {
    const double width = panels_[p].width;
    const double height = panels_[p].height;
    work[p] += kUpdateWork * width + width * height * (2.0 * kScatterWork + kProductWork * width);
  }
  factor_work_ = std::accumulate(work.begin(), work.end(), 0.0);
  return work;
}

// Small subtrees first, since they need nothing. The panels above them follow one by one, and each
// can begin on its updates while the one before is at work.
void Supernodes::list_tasks(std::span<const int> firsts, std::span<const int> parents,
                            std::span<const double> panel_work) {
  const double most = kTaskShare * factor_work_;
  std::vector<double> subtree_work(parents.size() + 1);
  std::vector<Task> upper;
  double task_work = 0.0;
  for (int s = 0, p = 0; s < std::ssize(parents); ++s) {
    const int begin = p;
    for (; panels_[p].first < firsts[s + 1]; ++p) subtree_work[s] += panel_work[p];
    subtree_work[parents[s]] += subtree_work[s];
    if (subtree_work[s] > most) {
      for (int k = begin; k < p; ++k) upper.push_back({k, k + 1});
      continue;
    }
    if (tasks_.empty() || tasks_.back().end != begin || task_work > most) {
      tasks_.push_back({begin, p});
      task_work = 0.0;
    }
    tasks_.back().end = p;
    task_work += std::accumulate(&panel_work[begin], panel_work.data() + p, 0.0);
  }
  tasks_.insert(tasks_.end(), upper.begin(), upper.end());
}

double Supernodes::solve_work() const {
  return kPanelSolveWork * static_cast<double>(panels_.size()) +
         kSolvedRowWork * static_cast<double>(rows_.size()) +
         kSolvedEntryWork * static_cast<double>(entries());
}

}  // namespace smm
