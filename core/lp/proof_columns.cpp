// The checker's products of multipliers with the columns, and its test of reduced costs.
#include <algorithm>

#include "core/lp/proof.hpp"

namespace smm {

using namespace proof;

void ProofChecker::list_weighted_rows(std::span<const double> y) {
  weighted_rows_ =
      row_room_.first(kernels_.list_nonzeros(y.data(), problem_.matrix.rows(), row_room_.data()));
}

void ProofChecker::multiply_transposed(std::span<const double> y) {
  const Matrix& matrix = problem_.matrix;
  const auto n = static_cast<std::size_t>(matrix.columns());
  if (matrix.is_dense()) {
    kernels_.multiply_transposed(matrix.values().data(), matrix.columns(), weighted_rows_, y.data(),
                                 products_.data(), terms_.data());
    const double share = kRounding * static_cast<double>(weighted_rows_.size() + team_.size());
    for (std::size_t j = 0; j < n; ++j) errors_[j] = share * terms_[j];
  } else {
    // A column meets few of the rows, so its error is bounded by its partial sums instead.
    for (const std::span<double> sums : {products_, errors_, terms_}) std::ranges::fill(sums, 0.0);
    for (const int i : weighted_rows_) {
      const Matrix::Row row = matrix.row(i);
      for (std::size_t k = 0; k < row.values.size(); ++k) {
        const int j = row.columns[k];
        const double term = y[i] * row.values[k];
        terms_[j] += std::abs(term);
        errors_[j] += std::abs(products_[j] += term);
      }
    }
    for (std::size_t j = 0; j < n; ++j)
      errors_[j] = kRounding * (errors_[j] + team_.size() * terms_[j]);
  }
  for (const std::span<double> sums : {products_, errors_, terms_}) team_.sum(sums.first(n));
}

// matrix' y - less, which may be empty. The terms stay as they are.
void ProofChecker::multiply_transposed_exactly(const LongVector& y, std::span<const double> less) {
  std::ranges::fill(exact_products_, ExactSum{});
  for (const int i : weighted_rows_) {
    const Matrix::Row row = problem_.matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      exact_products_[row.column(k)].add_product(row.values[k], y, i);
  }
  for (std::size_t j = 0; j < exact_products_.size(); ++j) {
    if (!less.empty() && team_.is_leader()) exact_products_[j].add(-less[j]);
    const Enclosure product = exact_products_[j].result();
    products_[j] = product.value;
    errors_[j] = product.error + kRounding * (team_.size() - 1) * std::abs(product.value);
  }
  for (const std::span<double> sums : {products_, errors_})
    team_.sum(sums.first(exact_products_.size()));
}

double ProofChecker::cancellation(double largest_entry, bool rests_on_noise) const {
  if (is_lenient_) return kLenientCancellation;
  return rests_on_noise ? kFullCancellation
                        : std::min(kCancellation, share_of_terms(largest_entry));
}

// Whether each reduced cost is zero, or x is at the bound that it points to. The products must have
// had the costs taken off.
bool ProofChecker::duals_hold(const LongVector& x, const Survey& found,
                              std::span<double> reduced_costs) const {
  const double sign = problem_.sense == Sense::minimize ? 1.0 : -1.0;
  const double unit = std::max(found.least_cost, 1.0);
  const bool rests_on_noise = found.largest_dual > kNoiseLeverage * found.largest_cost;
  const double share = cancellation(found.largest_entry, rests_on_noise);
  const double largest_zero = kLargestZeroCost * unit * std::max(found.largest_entry, 1.0);
  const double strict_noise =
      rests_on_noise ? 0.0 : share_of_terms(found.largest_entry) * kLeastTerms;
  const double noise =
      std::min(found.largest_cost, 1.0) * (is_lenient_ ? kLenientCost : strict_noise);
  double gap = 0.0;
  for (std::size_t j = 0; j < reduced_costs.size(); ++j) {
    reduced_costs[j] = 0.0 - products_[j];
    const Enclosure reduced{sign * reduced_costs[j], errors_[j]};
    const double cost = std::abs(problem_.cost[j]);
    const double zero = std::min(share * (terms_[j] + cost), largest_zero) +
                        (cost > 0.0 ? std::min(noise, kOwnCostShare * cost) : noise);
    const auto add = [&](double rate, double side, double inwards) {
      if (rate <= zero) return;
      const double slack = inwards * (x.head[j] - side + (x.tail.empty() ? 0.0 : x.tail[j]));
      gap += Sides::exists(side) ? rate * std::max(slack, 0.0) : kInfinity;
    };
    add(reduced.most(), problem_.lower[j], 1.0);
    add(-reduced.least(), problem_.upper[j], -1.0);
  }
  // Not in proportion to the objective, where a penalty would hide the ordinary costs.
  const double size = 1.0 + std::abs(objective_);
  return gap <= kGap * (is_lenient_ ? size : std::min(size, unit));
}

}  // namespace smm
