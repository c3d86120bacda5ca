#pragma once

#include <span>

#include "core/lp/lp_view.hpp"

namespace smm {

/// What the copies of a solver have in common: a matrix, and for the sparse simplex its scales and
/// its scaled transpose. It never changes, so any number of threads may read it.
struct SharedMatrix {
  /// It shares the storage of `source`, which takes a copy of its own before it is next written to.
  SharedMatrix(const Matrix& source, bool is_scaled);

  /// A further matrix on the same storage.
  Matrix share() const { return share(matrix); }
  /// Whether `other` still has this storage, and so these values.
  bool is_same_as(const Matrix& other) const { return other.storage_ == matrix.storage_; }

  const Matrix matrix;
  std::span<const double> scales;  ///< Of the columns and then the rows.
  CompressedLines columns;         ///< See scaled_lines.hpp.

 private:
  static Matrix share(const Matrix& source) {
    return {source.rows_, source.columns_, source.storage_};
  }

  Arena arena_;
};

}  // namespace smm
