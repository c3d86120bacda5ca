#pragma once

#include <span>

#include "core/support/arena.hpp"
#include "core/support/budget.hpp"
#include "core/surface/image/projection_kernels.hpp"

namespace smm {

/// The orthogonal projection onto the pairs (x, Ax), in float32. It turns forces on all walls into
/// a move of the point, and does so in the same way however the polytope is stretched. A vector by
/// wall has the padded columns and then the padded rows.
///
/// Invariant, after `factorise`: the right half of factors_ is a lower triangle W, and W'W is the
/// inverse of I + A'A; or, where A is wide, of I + AA'.
class Projection {
 public:
  Projection(int rows, int columns, int threads, Arena& arena, InstructionSet set);

  static double bytes_needed(int rows, int columns);

  /// A, for the caller to fill before `begin`. Each row must be padded with zeros.
  FloatRows matrix() const { return matrix_; }
  /// For so much of it, which is no more than there is room for.
  void begin(int rows, int columns);
  /// False if the budget ran out; the next call goes on.
  bool factorise(Budget& budget);

  /// The result does not depend on the number of threads.
  void apply(const float* forces, float* moves) const;
  /// Fills the rows' part of a vector by wall from its columns' part.
  void complete(float* values) const { multiply(values, values + width_); }
  /// Of `apply`, roughly in cycles.
  double work() const;

 private:
  bool is_wide() const { return height_ < width_; }
  bool write_products(Budget& budget);
  void multiply(const float* x, float* out) const;
  void add_rows(const float* factors, float* out) const;
  void solve(float* values) const;

  const ProjectionKernels& kernels_;
  int most_threads_;
  FloatRows matrix_;
  FloatRows factors_;
  std::span<float> spare_;
  std::span<int> listed_;
  int height_ = 0;  // These three are padded.
  int width_ = 0;
  int order_ = 0;
  int threads_ = 1;
  int summed_ = 0;  // How far the factorisation has come: in rows of A, and then of the factors.
  int eliminated_ = 0;
};

}  // namespace smm
