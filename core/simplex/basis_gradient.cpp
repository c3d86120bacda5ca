#include "core/simplex/basis_gradient.hpp"

#include <algorithm>
#include <cmath>

namespace smm {

BasisGradient::BasisGradient(const Problem& problem)
    : tableau_(problem.matrix, arena_),
      costs_(arena_.filled<double>(padded(tableau_.most_slots()))),
      rates_(arena_.take<double>(costs_.size())) {
  tableau_.load(LpView::of(problem), Changes::all());
}

bool BasisGradient::write(const Basis& basis, std::span<const double> weights,
                          std::span<double> by_column, std::span<double> by_row, Budget& budget) {
  tableau_.start_from(basis.columns, basis.rows);
  if (!tableau_.factorise(budget)) return false;
  const std::span<const double> scales = tableau_.variables().scale;
  const int columns = tableau_.columns();
  // The solve drops what is small beside 1.
  double unit = 0.0;
  for (int j = 0; j < columns; ++j)
    unit = std::max(unit, std::abs(costs_[j] = weights[j] * scales[j]));
  for (double& cost : costs_.first(columns)) cost = unit > 0.0 ? cost / unit : 0.0;
  tableau_.solve_reduced_costs(costs_, rates_, true);
  for (int v = 0; v < tableau_.variable_count(); ++v) {
    const bool rests = (v < columns ? basis.columns[v] : basis.rows[v - columns]) != 0;
    (v < columns ? by_column[v] : by_row[v - columns]) = rests ? rates_[v] * unit / scales[v] : 0.0;
  }
  return true;
}

}  // namespace smm
