#pragma once

#include <span>

#include "core/lp/engine.hpp"
#include "core/proof/exact_sum.hpp"

namespace smm {

/// Iterative refinement of an engine's evidence: the residuals are summed without round-off, and
/// the engine's own factorisation corrects for them. So a proof of any size gets the digits that
/// one double lacks. Each function rewrites its vector, and returns the tail that completes it.
class Refinement {
 public:
  /// Each gains about as many digits as the first solve had.
  static constexpr int kRounds = 3;

  explicit Refinement(const Job& job);

  static double bytes_needed(const Matrix& matrix);

  /// A point meets the basis's active rows, and a ray runs along all but the one that it leaves.
  std::span<const double> refine_columns(Engine& engine, const Basis& basis, std::span<double> head,
                                         bool is_ray, int rounds = kRounds);
  /// Duals give the basic columns their costs, and a Farkas vector cancels in all but one.
  std::span<const double> refine_rows(Engine& engine, const Basis& basis, std::span<double> head,
                                      bool is_farkas);

 private:
  Job job_;
  std::span<double> column_tail_;
  std::span<double> row_tail_;
  std::span<double> by_column_;
  std::span<double> terms_;  // By column.
  std::span<double> by_row_;
  std::span<ExactSum> sums_;  // By column.
};

}  // namespace smm
