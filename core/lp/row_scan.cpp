#include "core/lp/row_scan.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/prefetch.hpp"
#include "core/support/row_ranges.hpp"

namespace smm {

RowScan::RowScan(const Matrix& matrix, const Scenario& scenario, double largest_entry, int threads,
                 Arena& arena)
    : matrix_(matrix),
      scenario_(scenario),
      largest_entry_(largest_entry),
      threads_(useful_threads(static_cast<double>(matrix.values().size()), threads)),
      point_(arena.take<double>(matrix.columns())),
      room_(arena.reserve<int>(matrix.rows())),
      running_(matrix, arena),
      values_(arena.take<double>(kBlockRows)),
      arena_(arena) {}

int* RowScan::scan(std::span<const double> x, const Reach& reach, int begin, int end, int period,
                   double* block_values, int* out) const {
  const bool is_whole = period == kRunRows;
  const int block = is_whole ? kBlockRows : kRunRows;
  const int step = is_whole ? kBlockRows : period;
  const bool reads_ahead = matrix_.values().size() > kCachedValues;
  const std::size_t n = matrix_.columns();
  const std::size_t ahead = is_whole || kRunRows * n > 4 * kReadAhead ? kReadAhead : step * n;
  for (int first = begin; first < end; first += std::min(step, end - first)) {
    const int count = std::min(block, end - first);
    double* const values = keeps_values() ? &values_[first] : block_values;
    const double* const lower = &scenario_.row_lower[first];
    const double* const upper = &scenario_.row_upper[first];
    if (reads_ahead) {
      for (const double* sides : {lower, upper}) prefetch(sides, step, count);
    }
    if (matrix_.is_dense()) {
      kernels_.multiply_reading_ahead(matrix_.row(first).values.data(), count, matrix_.columns(),
                                      x.data(), values, reads_ahead ? ahead : 0);
    } else {
      for (int k = 0; k < count; ++k) values[k] = value(first + k, x);
    }
    out = kernels_.list_near(values, lower, upper, count, reach, first, out);
  }
  return out;
}

void RowScan::scan(std::span<const double> x, const Reach& reach, int stride) {
  const int rows = matrix_.rows();
  is_known_ = false;
  columns_read_ = matrix_.columns();
  const int threads =
      useful_threads(static_cast<double>(rows) / stride * matrix_.columns(), threads_);
  has_values_ = stride == 1 && keeps_values();
  listed_ = list_in_ranges(room_, threads, [&](int begin, int end, int* out) {
    double own_values[kBlockRows];
    return scan(x, reach, begin, end, stride * kRunRows, threads == 1 ? values_.data() : own_values,
                out);
  });
}

std::span<const int> RowScan::near(std::span<const double> x, double reach, int stride) {
  if (stride == 1 && reach <= reach_ && is_known_at(x)) return listed_;
  double length = 0.0;
  for (const double entry : x) length += std::abs(entry);
  const double error = error_at(length);
  if (const auto known = stride == 1 ? running_.at(x, error, largest_entry_) : std::nullopt) {
    listed_ = {room_.data(), kernels_.list_near(known->by_row, scenario_.row_lower.data(),
                                                scenario_.row_upper.data(), matrix_.rows(),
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

void RowScan::write_values(std::span<const double> x, std::span<double> values) {
  const double* const known =
      has_values_ && is_known_at(x) ? values_.data() : running_.values_at(x);
  if (known != nullptr) {
    std::copy_n(known, values.size(), values.begin());
  } else {
    kernels_.multiply(matrix_.values().data(), matrix_.rows(), matrix_.columns(), x.data(),
                      values.data());
  }
  if (!keeps_values()) values_ = arena_.take_apart<double>(values.size());
}

std::span<const int> RowScan::met_by(std::span<const double> ray, int stride) {
  scan(ray, {0.0, true}, stride);
  return listed_;
}

}  // namespace smm
