// The checker's products of multipliers with the columns, and its test of reduced costs.
#include <algorithm>

#include "core/proof/checker.hpp"
#include "core/support/differences.hpp"
#include "core/support/row_ranges.hpp"

namespace smm {

using namespace proof;

// After a change of sides that needs no step, they are the last proof's, and so are their products.
void ProofChecker::take_duals(std::span<const double> duals) {
  if (has_last_duals_ && is_identical(duals, last_duals_)) return;
  list_weighted_rows(duals);
  multiply_transposed(duals);
  largest_dual_ = 0.0;
  for (const int i : weighted_rows_) largest_dual_ = std::max(largest_dual_, std::abs(duals[i]));
  has_last_duals_ = !matrix_.is_dense();
  if (has_last_duals_) std::ranges::copy(duals, last_duals_.begin());
}

void ProofChecker::list_weighted_rows(std::span<const double> y) {
  has_last_duals_ = false;
  const int threads = useful_threads(matrix_.rows(), row_scan_.threads());
  weighted_rows_ = list_in_ranges(row_room_, threads, [&](int begin, int end, int* out) {
    return kernels_.list_nonzeros(y.data(), begin, end, out);
  });
}

void ProofChecker::multiply_transposed(std::span<const double> y) {
  const auto n = static_cast<std::size_t>(matrix_.columns());
  const auto [values, errors, terms] = products_;
  if (matrix_.is_dense()) {
    const double share = kRounding * static_cast<double>(weighted_rows_.size() + 1);
    kernels_.multiply_transposed(matrix_.values().data(), matrix_.columns(), weighted_rows_,
                                 y.data(), share, products_);
  } else {
    // A column meets few of the rows, so its error is bounded by its partial sums instead.
    for (const std::span<double> sums : {values, errors, terms}) std::ranges::fill(sums, 0.0);
    for (const int i : weighted_rows_) {
      const Matrix::Row row = matrix_.row(i);
      const double multiplier = y[i];
      for (std::size_t k = 0; k < row.values.size(); ++k) {
        const int j = row.columns[k];
        const double term = multiplier * row.values[k];
        errors[j] += std::abs(values[j] += term);
        terms[j] += std::abs(term);
      }
    }
    for (std::size_t j = 0; j < n; ++j) errors[j] = kRounding * (errors[j] + terms[j]);
  }
}

// matrix' y - less, which may be empty. The terms stay as they are.
void ProofChecker::multiply_transposed_exactly(const LongVector& y, std::span<const double> less) {
  has_last_duals_ = false;
  std::ranges::fill(exact_products_, ExactSum{});
  for (const int i : weighted_rows_) {
    const Matrix::Row row = matrix_.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      exact_products_[row.column(k)].add_product(row.values[k], y, i);
  }
  for (std::size_t j = 0; j < less.size(); ++j) exact_products_[j].add(-less[j]);
  for (std::size_t j = 0; j < exact_products_.size(); ++j) {
    const Enclosure product = exact_products_[j].result();
    products_.values[j] = product.value;
    products_.errors[j] = product.error;
  }
}

bool ProofChecker::rests_on_rounding(std::span<const double> x, const Survey& found,
                                     const ColumnProducts& products) {
  if (!has_large_duals(found)) return false;
  double terms = 0.0;
  for (std::size_t j = 0; j < x.size(); ++j) terms += products.terms[j] * std::abs(x[j]);
  return proof::rests_on_rounding(found, terms);
}

// Whether each reduced cost is zero, or x is at the bound that it points to. The products may have
// had the costs taken off.
bool ProofChecker::duals_hold(const LongVector& x, const Survey& found,
                              const ColumnProducts& products, bool has_costs,
                              std::span<double> reduced_costs) const {
  const double gap = kernels_.column_gap(
      scenario_, x.head.data(), x.tail.empty() ? nullptr : x.tail.data(), products,
      has_costs ? 0.0 : 1.0, zero_cost_of(found), reduced_costs.data());
  return gap <= allowed_column_gap(found, objective_);
}

}  // namespace smm
