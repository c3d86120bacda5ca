#include "core/lp/row_values.hpp"

#include <algorithm>
#include <cstring>

#include "core/lp/row_product.hpp"
#include "core/support/row_ranges.hpp"

namespace smm {

RowValues::RowValues(const Matrix& matrix, int threads, Arena& arena)
    : matrix_(matrix),
      threads_(useful_threads(static_cast<double>(matrix.values().size()), threads)),
      point_(arena.take<double>(matrix.columns())),
      values_(arena.take<double>(matrix.rows())) {}

void RowValues::multiply(std::span<const double> x, int begin, int end) const {
  double* out = values_.data() + begin;
  if (matrix_.is_dense()) {
    kernels_.multiply(matrix_.row(begin).values.data(), end - begin, matrix_.columns(), x.data(),
                      out);
  } else {
    for (int i = begin; i < end; ++i) *out++ = product(matrix_.row(i), x);
  }
}

std::span<const double> RowValues::at(std::span<const double> x) {
  if (is_known_ && !x.empty() && std::memcmp(x.data(), point_.data(), x.size_bytes()) == 0)
    return values_;
  for_each_range(matrix_.rows(), threads_,
                 [&](int, int begin, int end) { multiply(x, begin, end); });
  std::copy(x.begin(), x.end(), point_.begin());
  is_known_ = true;
  return values_;
}

std::span<const double> RowValues::at(std::span<const double> x, int begin, int end) {
  forget();
  multiply(x, begin, end);
  return values_;
}

}  // namespace smm
