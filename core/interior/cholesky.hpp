#pragma once

#include <atomic>
#include <functional>
#include <vector>

#include "core/interior/dense/dense_kernels.hpp"
#include "core/interior/supernodes.hpp"
#include "core/support/arena.hpp"
#include "core/support/budget.hpp"

namespace smm {

/// The factorisation L S L' of a quasi-definite matrix, where S holds the pivots' signs. It looks
/// left: each panel gathers its updates in a fixed order, so threads do not change the result.
class Cholesky {
 public:
  /// Adds a column of the matrix, from its diagonal down, to zeros. The second argument has the
  /// place of each position in the third. Threads call it at the same time.
  using Assembly = std::function<void(int position, const int* places, double* column)>;

  /// The shape must outlive it.
  Cholesky(const Supernodes& shape, int threads, InstructionSet set = widest_instruction_set());

  /// The matrix has changed.
  void forget();
  /// False if the budget ran out; the next call goes on from there. A row that depends on earlier
  /// ones is left out: solves give it zero.
  bool factorise(const Assembly& assembly, Budget& budget);
  /// In place, by position.
  void solve(std::span<double> x);

 private:
  class Worker;

  DenseBlock block_of(const Supernodes::Panel& panel) const {
    return {values_.data() + panel.values, panel.height, panel.width, panel.height};
  }
  void solve_forwards(const Supernodes::Panel& panel, double* x);
  void solve_backwards(const Supernodes::Panel& panel, double* x);

  const Supernodes& shape_;
  const DenseKernels& kernels_;
  int threads_;
  Arena arena_;
  std::span<double> values_;  // The diagonal holds inverses.
  std::span<double> gathered_;
  std::span<int> places_;  // For each thread, like the next.
  std::span<double> products_;
  std::vector<std::atomic<bool>> is_done_;  // By panel.
};

}  // namespace smm
