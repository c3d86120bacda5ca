#include "core/lp/running_product.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/lp/allowance.hpp"

namespace smm {
namespace {

// A smaller matrix is read in less time than it takes to find the columns that have moved.
constexpr int kFewestColumns = 32;
constexpr int kFewestRows = 128;
// 128 MB, of which only the columns that move are ever touched.
constexpr std::size_t kMostCopiedValues = std::size_t{16} << 20U;
// Copying a column costs as much as reading ten, so a single solve should not begin with it.
constexpr int kPlainPasses = 24;
// The values are computed anew once their error may be this many times that of a plain pass.
constexpr double kMostErrorGrowth = 16.0;

}  // namespace

RunningProduct::RunningProduct(const Matrix& matrix, Arena& arena) : matrix_(matrix) {
  if (!matrix.is_dense() || matrix.columns() < kFewestColumns || matrix.rows() < kFewestRows)
    return;
  const std::size_t height = padded(matrix.rows());
  const std::size_t n = matrix.columns();
  if (kMostCopiedValues / height < kFewestColumns) return;
  copies_ = arena.reserve<double>(height * std::min(n, kMostCopiedValues / height));
  copied_ = arena.take<double*>(n);
  point_ = arena.take<double>(n);
  values_ = arena.reserve<double>(height);
  sources_ = arena.take<double*>(n);
  factors_ = arena.take<double>(n);
}

void RunningProduct::forget() {
  has_values_ = false;
  passes_ = 0;
}

// Null if there is no room.
double* RunningProduct::copy_of(int column) {
  if (copied_[column] != nullptr || used_ == copies_.size()) return copied_[column];
  const std::span<double> copy = copies_.subspan(used_, values_.size());
  used_ += copy.size();
  std::ranges::fill(copy.last(kPadding), 0.0);
  const std::span<const double> entries = matrix_.values();
  for (std::size_t i = 0, k = column; k < entries.size(); ++i, k += point_.size())
    copy[i] = entries[k];
  return copied_[column] = copy.data();
}

// The present values, and each column that has moved times its move. Nothing if those are many.
std::optional<Terms> RunningProduct::list_moves(std::span<const double> x) {
  std::size_t moved = 0;
  for (std::size_t j = 0; j < x.size(); ++j) moved += x[j] != point_[j] ? 1 : 0;
  if (2 * moved > x.size()) return std::nullopt;
  Terms terms{sources_.data(), factors_.data(), 1};
  sources_[0] = values_.data();
  factors_[0] = 1.0;
  for (int j = 0; j < std::ssize(x); ++j) {
    if (x[j] == point_[j]) continue;
    if ((sources_[terms.count] = copy_of(j)) == nullptr) return std::nullopt;
    factors_[terms.count++] = x[j] - point_[j];
  }
  return terms;
}

std::optional<RunningProduct::Values> RunningProduct::move_to(std::span<const double> x,
                                                              double fresh_error,
                                                              double largest_entry) {
  if (passes_ < kPlainPasses) {
    if (++passes_ < kPlainPasses) return std::nullopt;
    std::ranges::fill(copied_, nullptr);
    std::ranges::fill(values_, 0.0);
    std::ranges::copy(x, point_.begin());
    used_ = 0;
  }
  const std::optional<Terms> terms = list_moves(x);
  if (terms) {
    double length = 0.0;
    for (const double entry : point_) length += std::abs(entry);
    for (int k = 1; k < terms->count; ++k) length += std::abs(factors_[k]);
    error_ += proof::kRounding * (terms->count + 1) * (largest_entry * length + error_);
  }
  std::ranges::copy(x, point_.begin());
  const bool had_values = std::exchange(has_values_, terms.has_value());
  if (!terms) return std::nullopt;

  const VectorKernels& kernels = vector_kernels();
  if (had_values && error_ <= kMostErrorGrowth * fresh_error) {
    kernels.combine(*terms, 0, static_cast<int>(values_.size()), values_.data());
    return Values{values_.data(), error_, terms->count};
  }
  kernels.multiply(matrix_.values().data(), matrix_.rows(), matrix_.columns(), x.data(),
                   values_.data());
  error_ = fresh_error;
  return Values{values_.data(), error_, matrix_.columns()};
}

}  // namespace smm
