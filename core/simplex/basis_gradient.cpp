#include "core/simplex/basis_gradient.hpp"

#include <algorithm>
#include <cmath>

namespace smm {
namespace {

bool rests(const Basis& basis, int variable) {
  const int columns = static_cast<int>(basis.columns.size());
  return (variable < columns ? basis.columns[variable] : basis.rows[variable - columns]) != 0;
}

}  // namespace

BasisGradient::BasisGradient(const Problem& problem)
    : tableau_(problem.matrix, arena_),
      costs_(arena_.filled<double>(padded(tableau_.most_slots()))),
      rates_(arena_.take<double>(costs_.size())) {
  tableau_.load(LpView::of(problem), Changes::all());
}

// Inside a face, more columns are off their bounds than a basis has room for. If those that the
// factorisation has tried depend on each other, it has released rows, which others must now hold.
bool BasisGradient::restore_resting_rows(const Basis& basis, Budget& budget) {
  const std::span<Side> sides = tableau_.variables().side;
  for (int v = tableau_.columns(); v < tableau_.variable_count(); ++v) {
    if (sides[v] != Side::basic || !rests(basis, v)) continue;
    const int row = tableau_.row_of(v);
    const Line rates = tableau_.row(row);
    int entering = -1;
    double pivot = kLeastFactorPivot;
    for (std::size_t k = 0; k < rates.values.size(); ++k) {
      const int j = rates.column(k);
      if (sides[j] == Side::basic || rests(basis, j)) continue;
      if (std::abs(rates.values[k]) <= std::abs(pivot)) continue;
      entering = j;
      pivot = rates.values[k];
    }
    if (entering < 0) continue;
    tableau_.column(entering);
    sides[v] = Side::lower;
    sides[entering] = Side::basic;
    tableau_.exchange(row, entering, pivot);
    if (tableau_.is_stale() && !tableau_.factorise(budget)) return false;
  }
  return true;
}

bool BasisGradient::write(const Basis& basis, std::span<const double> weights,
                          std::span<double> by_column, std::span<double> by_row, Budget& budget) {
  tableau_.start_from(basis.columns, basis.rows);
  if (!tableau_.factorise(budget) || !restore_resting_rows(basis, budget)) return false;
  const std::span<const double> scales = tableau_.variables().scale;
  const int columns = tableau_.columns();
  // The solve drops what is small beside 1.
  double unit = 0.0;
  for (int j = 0; j < columns; ++j)
    unit = std::max(unit, std::abs(costs_[j] = weights[j] * scales[j]));
  for (double& cost : costs_.first(columns)) cost = unit > 0.0 ? cost / unit : 0.0;
  tableau_.solve_reduced_costs(costs_, rates_, true);
  for (int v = 0; v < tableau_.variable_count(); ++v) {
    (v < columns ? by_column[v] : by_row[v - columns]) =
        rests(basis, v) ? rates_[v] * unit / scales[v] : 0.0;
  }
  return true;
}

}  // namespace smm
