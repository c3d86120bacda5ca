#pragma once

#include "core/simplex/sparse_tableau.hpp"
#include "smm/basis.hpp"

namespace smm {

/// How a weighted sum of x moves with the sides that a basis rests on. Those rates are the duals
/// and reduced costs that the basis would have with the weights for costs.
class BasisGradient {
 public:
  /// The problem must outlive it.
  explicit BasisGradient(const Problem& problem);

  /// False if the budget ran out.
  bool write(const Basis& basis, std::span<const double> weights, std::span<double> by_column,
             std::span<double> by_row, Budget& budget);

 private:
  bool restore_resting_rows(const Basis& basis, Budget& budget);

  Arena arena_;
  SparseTableau tableau_;
  std::span<double> costs_;  // By variable, like the next.
  std::span<double> rates_;
};

}  // namespace smm
