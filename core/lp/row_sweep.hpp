#pragma once

#include <span>
#include <utility>

#include "core/lp/row_scan.hpp"
#include "core/lp/shortlist.hpp"

namespace smm {

/// A point or a ray in the user's units, and by how much it may pass a scaled wall.
struct Probe {
  std::span<const double> x;
  bool is_ray;
  double margin;
  double relative;  ///< To the wall's value.
};

/// Finds the rows that a working set lacks, and reads as little as it can to do so. The optimum of
/// a sample of the rows is violated by few others, so the first sweeps read samples of growing
/// size. A long sweep also keeps a shortlist of the rows that are near, which are tried first.
///
/// Invariant: `find` finds nothing only after a sweep of all rows at that very probe.
class RowSweep {
 public:
  /// What is known of the working set. Empty spans stand for no row and for scales of 1.
  struct Known {
    std::span<const char> is_watched;
    std::span<const double> column_scales;
  };

  RowSweep(RowScan& scan, Arena& arena);

  static double bytes_needed(const Matrix& matrix) {
    return 4.0 * matrix.rows() + 64.0 + Shortlist::bytes_needed(matrix);
  }

  /// For a new basis. Samples are of use only if it `is_far` from the optimum.
  void begin(bool is_far);
  /// About `batch` rows that the point violates or the ray runs into, valid until the next call.
  std::span<const int> find(const Probe& probe, int batch, const Known& known);
  /// Likewise, but it reads only the shortlist, and so may miss some.
  std::span<const int> find_in_shortlist(const Probe& probe, int batch, const Known& known);
  /// Whether the last sweep had to read only few columns.
  bool is_cheap() const { return 3 * scan_.columns_read() < matrix_.columns(); }
  /// Roughly in processor cycles, since the last call.
  double take_work() { return std::exchange(work_, 0.0); }

 private:
  double reach_of_shortlist(std::span<const double> x);
  double beyond(int row, const Probe& probe) const;
  double violation(int row, const Probe& probe, const Known& known) const;
  std::span<const int> still_violated(const Probe& probe);
  std::span<const int> choose(std::span<const int> listed, const Probe& probe, int batch,
                              const Known& known);

  RowScan& scan_;
  const Matrix& matrix_;
  const Scenario& scenario_;
  Shortlist shortlist_;
  std::span<int> chosen_;
  bool has_shortlist_ = false;
  bool has_listed_all_ = false;  // The last sweep was of all rows, and made the shortlist.
  int stride_ = 1;
  double work_ = 0.0;
};

}  // namespace smm
