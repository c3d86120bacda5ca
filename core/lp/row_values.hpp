#pragma once

#include <span>

#include "core/support/arena.hpp"
#include "core/support/vector_kernels.hpp"
#include "smm/matrix.hpp"

namespace smm {

/// The user's own matrix times a point. It remembers the last product, so that the sweep which
/// finds no more violated rows is also the proof's.
///
/// Invariant: while is_known_, values_ is the matrix times point_.
class RowValues {
 public:
  /// Of the threads, it uses as many as the matrix is large enough for.
  RowValues(const Matrix& matrix, int threads, Arena& arena);

  /// To be called whenever the matrix changes.
  void forget() { is_known_ = false; }
  /// Of all rows. Valid until the next call of either kind.
  std::span<const double> at(std::span<const double> x);
  /// Likewise, but only these are computed, and the others stay as they were.
  std::span<const double> at(std::span<const double> x, int begin, int end);
  int threads() const { return threads_; }

 private:
  void multiply(std::span<const double> x, int begin, int end) const;

  const VectorKernels& kernels_ = vector_kernels();
  const Matrix& matrix_;
  int threads_;
  std::span<double> point_;
  std::span<double> values_;
  bool is_known_ = false;
};

}  // namespace smm
