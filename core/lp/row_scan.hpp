#pragma once

#include <cstdint>
#include <span>

#include "core/lp/allowance.hpp"
#include "core/lp/running_product.hpp"
#include "core/lp/scenario.hpp"
#include "core/support/arena.hpp"
#include "core/support/vector_kernels.hpp"

namespace smm {

/// Passes over the user's own rows in double, and lists those that need a closer look. At first it
/// stores no value for each row, since on a tall problem fresh memory costs more than the pass. It
/// remembers the last list, so that the sweep which finds no more violated rows is also the
/// proof's.
///
/// Invariant: while is_known_, listed_ holds every row that is within reach_ at point_.
class RowScan {
 public:
  /// Rows that a scan with a stride reads in one run.
  static constexpr int kRunRows = 32;
  /// The values of so many rows stay in the first-level cache.
  static constexpr int kBlockRows = 256;

  /// Of the threads, it uses as many as the matrix is large enough for.
  /// `largest_entry` is a bound on the coefficients.
  RowScan(const Matrix& matrix, const Scenario& scenario, double largest_entry, int threads,
          Arena& arena);

  /// The next scan reads the rows, whatever its point.
  void forget() { is_known_ = false; }
  /// To be called whenever the sides change,
  void notice_sides() {
    forget();
    ++edition_;
  }
  /// and this whenever the matrix does.
  void notice_matrix(double largest_entry) {
    notice_sides();
    running_.forget();
    largest_entry_ = largest_entry;
  }
  void set_scenario(const Scenario& scenario) {
    scenario_ = scenario;
    notice_sides();
  }
  /// Differs after each of those three.
  std::uint64_t edition() const { return edition_; }
  double largest_entry() const { return largest_entry_; }
  /// A bound on the round-off in any row's value, at a point whose magnitudes add up to `length`.
  double error_at(double length) const {
    return proof::kRounding * matrix_.columns() * largest_entry_ * length;
  }

  /// In rising order, at least the rows whose exact value at x is not finite, lies beyond a side,
  /// or is less than `reach` from one. A stride reads one run of rows in so many. Valid until the
  /// next scan.
  std::span<const int> near(std::span<const double> x, double reach, int stride = 1);
  /// Likewise, the rows that have a side in the direction of the ray.
  std::span<const int> met_by(std::span<const double> ray, int stride = 1);

  /// Of all rows of a dense matrix. From the first call on, which allocates, each scan keeps them.
  void write_values(std::span<const double> x, std::span<double> values);
  /// Of one row.
  double value(int row, std::span<const double> x) const {
    const Matrix::Row line = matrix_.row(row);
    const int size = static_cast<int>(line.values.size());
    if (line.columns == nullptr && size > kPadding / 2)
      return kernels_.dot(line.values.data(), x.data(), size);
    double sum = 0.0;
    for (int k = 0; k < size; ++k) sum += line.values[k] * x[line.column(k)];
    return sum;
  }
  /// Of all rows at the point of the last `near`, as `value` would err; null unless they are few.
  const double* last_values() const {
    return has_values_ && matrix_.rows() <= kBlockRows ? values_.data() : nullptr;
  }
  const Matrix& matrix() const { return matrix_; }
  const Scenario& scenario() const { return scenario_; }
  int threads() const { return threads_; }
  /// Of each row, by the last scan.
  int columns_read() const { return columns_read_; }

 private:
  bool keeps_values() const { return std::ssize(values_) >= matrix_.rows(); }
  bool is_known_at(std::span<const double> x) const { return is_known_ && is_identical(x, point_); }
  void scan(std::span<const double> x, const Reach& reach, int stride);
  int* scan(std::span<const double> x, const Reach& reach, int begin, int end, int period,
            double* block_values, int* out) const;

  const VectorKernels& kernels_ = vector_kernels();
  const Matrix& matrix_;
  Scenario scenario_;
  double largest_entry_;
  int threads_;
  std::span<double> point_;
  std::span<int> room_;
  RunningProduct running_;
  std::span<const int> listed_;
  int columns_read_ = matrix_.columns();
  std::uint64_t edition_ = 0;
  double reach_ = 0.0;
  bool is_known_ = false;
  bool has_values_ = false;
  std::span<double> values_;  // Of all rows if it has room for them, else of a block.
  Arena& arena_;
};

}  // namespace smm
