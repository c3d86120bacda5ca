#pragma once

#include <cstddef>

#include "core/interior/elimination_tree.hpp"

namespace smm {

/// The symbolic factorisation of a quasi-definite matrix: where each entry of the factor lies, and
/// in which order the work is done.
class Supernodes {
 public:
  /// Some adjacent columns of a supernode, whose pivots have one sign. They are stored as one dense
  /// block, whose first rows are their own.
  struct Panel {
    int first;
    int width;
    int height;
    int sign;
    std::size_t rows;     ///< Where its list begins.
    std::size_t values;   ///< Likewise its block,
    std::size_t updates;  ///< and the updates that it receives.
  };
  /// Of an earlier panel: the range of its rows that are the receiver's columns.
  struct Update {
    int panel;
    int begin;
    int end;
  };
  /// A range of panels for one thread.
  struct Task {
    int begin;
    int end;
  };

  /// The nodes from `first_negative` on have negative pivots.
  Supernodes(const Graph& graph, EliminationTree tree, int first_negative);

  int size() const { return static_cast<int>(positions_.size()); }
  /// By node: its place in the order. All other indices are such positions.
  std::span<const int> positions() const { return positions_; }
  std::span<const Panel> panels() const { return std::span(panels_).first(panels_.size() - 1); }
  std::span<const int> rows_of(const Panel& panel) const {
    return std::span(rows_).subspan(panel.rows, panel.height);
  }
  std::span<const Update> updates_of(int panel) const {
    return {updates_.data() + panels_[panel].updates, updates_.data() + panels_[panel + 1].updates};
  }
  /// Each needs only earlier ones.
  std::span<const Task> tasks() const { return tasks_; }

  std::size_t entries() const { return panels_.back().values; }
  /// The most numbers in one update.
  std::size_t largest_update() const { return largest_update_; }
  /// Cycles of one factorisation, and of one solve.
  double factor_work() const { return factor_work_; }
  double solve_work() const;

 private:
  void list_rows(const Graph& graph, const EliminationTree& tree, std::span<const int> firsts,
                 std::span<const int> parents, int first_negative);
  std::vector<double> list_updates();
  void list_tasks(std::span<const int> firsts, std::span<const int> parents,
                  std::span<const double> panel_work);

  std::vector<int> positions_;
  std::vector<Panel> panels_;  // And one that marks the ends.
  std::vector<int> rows_;
  std::vector<Update> updates_;
  std::vector<Task> tasks_;
  std::size_t largest_update_ = 0;
  double factor_work_ = 0.0;
};

}  // namespace smm
