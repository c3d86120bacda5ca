#pragma once

#include <algorithm>
#include <span>

#include "core/lp/row_scan.hpp"

namespace smm {

/// Rows of a tall problem that are near the point, and so are asked again and again. They lie far
/// apart in the matrix, where each read would wait for memory, so dense ones are copied together.
///
/// Invariant: the copies are of the first rows of the list, as they were at edition_ of the scan.
class Shortlist {
 public:
  /// It holds up to one row in kShare.
  static constexpr int kShare = 6;

  Shortlist(const RowScan& scan, Arena& arena);

  static double bytes_needed(const Matrix& matrix);

  void take(std::span<const int> rows);
  int size() const { return static_cast<int>(rows_.size()); }
  /// Writes those that x lies beyond, but for rounding, to the front of `room`.
  std::span<int> violated_by(std::span<const double> x, std::span<int> room);

 private:
  static std::size_t most_copies(const Matrix& matrix);
  int copied() const { return static_cast<int>(std::min(rows_.size(), lower_.size())); }
  void copy_rows();
  void copy_rows(int begin, int end);

  const RowScan& scan_;
  const Matrix& matrix_;
  const Scenario& scenario_;
  std::span<int> room_;
  std::span<const int> rows_;
  std::span<double> normals_;
  std::span<double> lower_;
  std::span<double> upper_;
  std::uint64_t edition_ = 0;
};

}  // namespace smm
