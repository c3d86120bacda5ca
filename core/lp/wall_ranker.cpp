#include "core/lp/wall_ranker.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/lp/row_product.hpp"
#include "core/lp/sides.hpp"

namespace smm {

WallRanker::WallRanker(int rows, int columns)
    : scores_(rows + columns),
      multipliers_(scores_.size()),
      likely_sides_(scores_.size()),
      basis_sides_(scores_.size()) {
  ranked_.reserve(scores_.size());
}

// Equalities come first, and a wall without a side is not ranked. `length` is that of its normal.
void WallRanker::score(int wall, double value, double lower, double upper, double multiplier,
                       double length) {
  const double below = Sides::exists(lower) ? value - lower : kInfinity;
  const double above = Sides::exists(upper) ? upper - value : kInfinity;
  multipliers_[wall] = std::abs(multiplier);
  likely_sides_[wall] = below <= above ? -1 : 1;
  scores_[wall] =
      lower >= upper ? -kInfinity : std::min(below, above) / length - std::abs(multiplier) * length;
  if (length > 0.0 && scores_[wall] < kInfinity) ranked_.push_back(wall);
}

Guess WallRanker::guess(const LpView& problem, std::span<const double> x,
                        std::span<const double> duals) {
  const int n = problem.matrix.columns();
  ranked_.clear();
  std::ranges::copy(problem.cost, multipliers_.begin());
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const Line row = problem.matrix.row(i);
    double squares = 0.0;
    for (std::size_t k = 0; k < row.values.size(); ++k) {
      multipliers_[row.column(k)] -= duals[i] * row.values[k];
      squares += row.values[k] * row.values[k];
    }
    score(n + i, product(row, x), problem.row_lower[i], problem.row_upper[i], duals[i],
          std::sqrt(squares));
  }
  for (int j = 0; j < n; ++j)
    score(j, x[j], problem.lower[j], problem.upper[j], multipliers_[j], 1.0);
  std::ranges::sort(ranked_, {}, [&](int wall) { return std::pair(scores_[wall], wall); });

  std::ranges::fill(basis_sides_, 0);
  for (int k = 0; k < std::min<std::ptrdiff_t>(n, std::ssize(ranked_)); ++k)
    basis_sides_[ranked_[k]] = likely_sides_[ranked_[k]];
  const std::span<const std::int8_t> sides = basis_sides_;
  return {.basis = BasisView{sides.first(n), sides.subspan(n)},
          .ranking = {ranked_, likely_sides_},
          .multipliers = multipliers_};
}

}  // namespace smm
