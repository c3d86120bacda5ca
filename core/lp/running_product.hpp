#pragma once

#include <optional>
#include <span>

#include "core/support/arena.hpp"
#include "core/support/differences.hpp"
#include "core/support/vector_kernels.hpp"
#include "smm/matrix.hpp"

namespace smm {

/// The values of a dense matrix's rows at a point that moves. Where most columns rest on their
/// bounds, few change from one solve to the next, and only those are read: from copies, which are
/// made when a column first moves.
///
/// Invariant: while has_values_, no entry of values_ is farther than error_ from its row's exact
/// value at point_.
class RunningProduct {
 public:
  struct Values {
    const double* by_row;
    double error;
    int columns_read;
  };

  RunningProduct(const Matrix& matrix, Arena& arena);

  /// To be called whenever the matrix changes.
  void forget();
  /// Nothing where a plain pass over the matrix would be as quick. `fresh_error` is that of such a
  /// pass, and `largest_entry` a bound on the coefficients.
  std::optional<Values> at(std::span<const double> x, double fresh_error, double largest_entry) {
    return copies_.empty() ? std::nullopt : move_to(x, fresh_error, largest_entry);
  }
  /// Null unless x is the last point, and has values.
  const double* values_at(std::span<const double> x) const {
    return has_values_ && is_identical(x, point_) ? values_.data() : nullptr;
  }

 private:
  std::optional<Values> move_to(std::span<const double> x, double fresh_error,
                                double largest_entry);
  std::optional<Terms> list_moves(std::span<const double> x);
  double* copy_of(int column);

  const Matrix& matrix_;
  std::span<double> copies_;   // Room for padded columns; empty if the matrix does not suit.
  std::span<double*> copied_;  // By column, or null.
  std::span<double> point_;
  std::span<double> values_;
  std::span<double*> sources_;  // Scratch, like the next.
  std::span<double> factors_;
  std::size_t used_ = 0;  // Of copies_.
  int passes_ = 0;        // Since the matrix changed, until it has proven steady.
  double error_ = 0.0;
  bool has_values_ = false;
};

}  // namespace smm
