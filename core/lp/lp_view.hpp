#pragma once

#include "core/lp/changes.hpp"
#include "core/lp/scenario.hpp"
#include "core/lp/sparse_lines.hpp"
#include "smm/problem.hpp"

namespace smm {

/// The rows of a user's matrix, or of one that lives in an arena.
class RowSource {
 public:
  RowSource() = default;
  RowSource(const Matrix& matrix)  // NOLINT: a matrix is one.
      : matrix_(&matrix), rows_(matrix.rows()), columns_(matrix.columns()) {}
  RowSource(int rows, int columns, const CompressedLines& lines)
      : lines_(lines), rows_(rows), columns_(columns) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  /// Null unless the rows are a user's.
  const Matrix* matrix() const { return matrix_; }
  Line row(int i) const {
    return matrix_ != nullptr ? matrix_->row(i * stride_) : lines_[i * stride_];
  }
  /// At most so many of the rows, evenly spread.
  RowSource sample(int count) const {
    RowSource some = *this;
    some.stride_ = 1 + (rows_ - 1) / count;
    some.rows_ = rows_ == 0 ? 0 : 1 + (rows_ - 1) / some.stride_;
    return some;
  }

 private:
  const Matrix* matrix_ = nullptr;
  CompressedLines lines_;
  int rows_ = 0;
  int columns_ = 0;
  int stride_ = 1;
};

/// A scenario with its matrix: the user's own problem, or what presolve has left of it.
struct LpView : Scenario {
  static LpView of(const Problem& problem) { return {Scenario::of(problem), problem.matrix}; }

  RowSource matrix;
  double offset = 0.0;  ///< What presolve has taken out of the objective.
};

}  // namespace smm
