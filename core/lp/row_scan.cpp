#include "core/lp/row_scan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/support/row_ranges.hpp"

namespace smm {

RowScan::RowScan(const Problem& problem, double largest_entry, int threads, Arena& arena)
    : problem_(problem),
      largest_entry_(largest_entry),
      threads_(useful_threads(static_cast<double>(problem.matrix.values().size()), threads)),
      point_(arena.take<double>(problem.matrix.columns())),
      room_(arena.reserve<int>(problem.matrix.rows())),
      running_(problem.matrix, arena) {}

int* RowScan::scan(std::span<const double> x, const Reach& reach, int begin, int end,
                   double* values, int* out) const {
  const Matrix& matrix = problem_.matrix;
  for (int first = begin; first < end; first += kBlockRows) {
    const int count = std::min(kBlockRows, end - first);
    if (matrix.is_dense()) {
      kernels_.multiply(matrix.row(first).values.data(), count, matrix.columns(), x.data(), values);
    } else {
      for (int k = 0; k < count; ++k) values[k] = value(first + k, x);
    }
    out = kernels_.list_near(values, &problem_.row_lower[first], &problem_.row_upper[first], count,
                             reach, first, out);
  }
  return out;
}

// Each thread lists its rows where they begin, and the lists are then joined.
void RowScan::scan(std::span<const double> x, const Reach& reach, int stride) {
  const int rows = problem_.matrix.rows();
  const int period = stride * kRunRows;
  const auto scan_range = [&](int begin, int end, double* values) {
    int* out = room_.data() + begin;
    if (stride == 1) return scan(x, reach, begin, end, values, out);
    for (int first = begin; first < end; first += period)
      out = scan(x, reach, first, std::min(first + kRunRows, end), values, out);
    return out;
  };
  is_known_ = false;
  columns_read_ = problem_.matrix.columns();
  const int threads =
      threads_ == 1 ? 1
                    : useful_threads(static_cast<double>(rows) / stride * problem_.matrix.columns(),
                                     threads_);
  has_values_ = threads == 1 && stride == 1 && rows <= kBlockRows;
  if (threads == 1) {
    listed_ = {room_.data(), scan_range(0, rows, values_)};
    return;
  }
  std::array<std::span<int>, kMaxThreads> parts{};
  for_each_range(rows, threads, [&](int thread, int begin, int end) {
    double values[kBlockRows];
    parts[thread] = {room_.data() + begin, scan_range(begin, end, values)};
  });
  int* end = room_.data();
  for (const std::span<int> part : parts) {
    for (const int row : part) *end++ = row;
  }
  listed_ = {room_.data(), end};
}

std::span<const int> RowScan::near(std::span<const double> x, double reach, int stride) {
  if (is_known_ && stride == 1 && reach <= reach_ &&
      std::memcmp(x.data(), point_.data(), x.size_bytes()) == 0) {
    return listed_;
  }
  double length = 0.0;
  for (const double entry : x) length += std::abs(entry);
  const double error = error_at(length);
  if (const auto known = stride == 1 ? running_.at(x, error, largest_entry_) : std::nullopt) {
    listed_ = {room_.data(), kernels_.list_near(known->by_row, problem_.row_lower.data(),
                                                problem_.row_upper.data(), problem_.matrix.rows(),
                                                {reach + known->error, false}, 0, room_.data())};
    columns_read_ = known->columns_read;
    has_values_ = false;
  } else {
    scan(x, {reach + error, false}, stride);
  }
  if (stride == 1 && !x.empty()) {
    std::ranges::copy(x, point_.begin());
    reach_ = reach;
    is_known_ = true;
  }
  return listed_;
}

std::span<const int> RowScan::met_by(std::span<const double> ray, int stride) {
  scan(ray, {0.0, true}, stride);
  return listed_;
}

}  // namespace smm
