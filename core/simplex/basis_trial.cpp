#include "core/simplex/basis_trial.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace smm {

double BasisTrial::dense_bytes_needed(const Matrix& matrix) {
  return sizeof(BasisTrial) + 100.0 * (matrix.columns() + 64.0) + matrix.rows();
}

BasisTrial::BasisTrial(Tableau& tableau, const Matrix& matrix, Arena& arena)
    : tableau_(tableau),
      sides_(arena.take<std::int8_t>(matrix.columns() + matrix.rows())),
      slot_values_(arena.filled<double>(padded(tableau.most_slots()))),
      row_values_(arena.take<double>(padded(tableau.most_rows()))),
      costs_(arena.take<double>(tableau.variables().cost.size())),
      base_costs_(arena.take<double>(slot_values_.size())),
      reduced_costs_(arena.take<double>(slot_values_.size())),
      kept_columns_(
          arena.reserve<double>(tableau.is_dense() ? 0 : kKeptColumns * row_values_.size())) {}

// Also puts each slot on its side, and those that enter at zero.
bool BasisTrial::list_exchanges() {
  const Tableau::Variables& variables = tableau_.variables();
  const std::span<const int> slots = tableau_.slot_variables();
  int entering = 0;
  bool has_sides = true;
  for (int slot = 0; slot < std::ssize(slots); ++slot) {
    const int v = slots[slot];
    const bool is_idle = variables.side[v] == Side::basic;
    const int side = is_idle ? 0 : side_of(v);
    const double values[] = {variables.lower[v], 0.0, variables.upper[v]};
    slot_values_[slot] = values[side + 1];
    has_sides = has_sides && std::abs(values[side + 1]) < kInfinity;
    if (side != 0 || is_idle) continue;
    if (entering == kMostExchanges) return false;
    entering_[entering++] = slot;
  }
  count_ = 0;
  for (int row = 0; row < tableau_.rows(); ++row) {
    if (side_of(tableau_.row_variable(row)) == 0) continue;
    if (count_ == entering) return false;
    leaving_[count_++] = row;
  }
  return has_sides && count_ == entering;
}

// By row, and valid until the next call.
const double* BasisTrial::column(int slot) {
  if (tableau_.is_dense()) return tableau_.column(slot).values.data();
  auto place = std::find(kept_slots_, kept_slots_ + kept_count_, slot) - kept_slots_;
  const bool is_kept = place < kept_count_;
  if (place == kKeptColumns) place = kept_count_ = 0;
  double* const entries = &kept_columns_[place * row_values_.size()];
  if (is_kept) return entries;
  kept_slots_[kept_count_++] = slot;
  std::fill_n(entries, row_values_.size(), 0.0);
  const Line line = tableau_.column(slot);
  for (std::size_t k = 0; k < line.values.size(); ++k) entries[line.column(k)] = line.values[k];
  return entries;
}

// Gauss-Jordan in place. Its pivoting only changes the order of the leaving rows.
bool BasisTrial::invert_block() {
  for (int e = 0; e < count_; ++e) {
    const double* const entries = column(entering_[e]);
    for (int r = 0; r < count_; ++r) inverse_[r][e] = entries[leaving_[r]];
  }
  for (int k = 0; k < count_; ++k) {
    int best = k;
    for (int r = k + 1; r < count_; ++r)
      best = std::abs(inverse_[r][k]) > std::abs(inverse_[best][k]) ? r : best;
    if (!(std::abs(inverse_[best][k]) > kLeastMovePivot)) return false;
    double* const row = inverse_[k];
    if (best != k) std::swap_ranges(row, row + count_, inverse_[best]);
    std::swap(leaving_[k], leaving_[best]);
    const double scale = 1.0 / std::exchange(row[k], 1.0);
    for (int e = 0; e < count_; ++e) row[e] *= scale;
    for (int r = 0; r < count_; ++r) {
      if (r == k) continue;
      const double factor = std::exchange(inverse_[r][k], 0.0);
      for (int e = 0; e < count_; ++e) inverse_[r][e] -= factor * row[e];
    }
  }
  return true;
}

// The entering slots move so far that the leaving rows reach their sides.
bool BasisTrial::find_point(bool refines) {
  const Tableau::Variables& variables = tableau_.variables();
  double sides[kMostExchanges];
  for (int r = 0; r < count_; ++r) {
    const int v = tableau_.row_variable(leaving_[r]);
    sides[r] = side_of(v) < 0 ? variables.lower[v] : variables.upper[v];
  }
  if (count_ > 0) tableau_.solve_values(slot_values_, row_values_, false);
  for (int e = 0; e < count_; ++e) {
    double value = 0.0;
    for (int r = 0; r < count_; ++r)
      value += inverse_[e][r] * (sides[r] - row_values_[leaving_[r]]);
    slot_values_[entering_[e]] = value;
  }
  const double feasibility = kVertexTolerances.feasibility;
  const double unit = std::min(tableau_.unit(), 1.0);
  const auto holds = [&](int v, double value) {
    const double beyond = std::max(variables.lower[v] - value, value - variables.upper[v]);
    return beyond <= feasibility * (unit + std::abs(value));
  };
  for (const int slot : std::span(entering_, count_)) {
    if (!holds(tableau_.slot_variable(slot), slot_values_[slot])) return false;
  }
  tableau_.solve_values(slot_values_, row_values_, refines);
  for (int r = 0; r < count_; ++r) row_values_[leaving_[r]] = sides[r];
  for (int row = 0; row < tableau_.rows(); ++row) {
    if (!holds(tableau_.row_variable(row), row_values_[row])) return false;
  }
  return true;
}

// The leaving rows' costs are lowered so far that the entering slots have no reduced cost.
bool BasisTrial::find_duals(bool refines) {
  const Tableau::Variables& variables = tableau_.variables();
  if (!std::exchange(has_base_costs_, true))
    tableau_.solve_reduced_costs(variables.cost, base_costs_, true);
  std::copy_n(variables.cost.begin(), tableau_.variable_count(), costs_.begin());
  for (int r = 0; r < count_; ++r) {
    leaving_costs_[r] = 0.0;
    for (int e = 0; e < count_; ++e)
      leaving_costs_[r] += inverse_[e][r] * base_costs_[entering_[e]];
    costs_[tableau_.row_variable(leaving_[r])] -= leaving_costs_[r];
  }
  tableau_.solve_reduced_costs(costs_, reduced_costs_, refines);
  for (const int slot : std::span(entering_, count_)) reduced_costs_[slot] = 0.0;

  // Where both sides are the same, the one that counts is that to which the multiplier points.
  const auto holds = [&](int v, double& cost) {
    std::int8_t& side = side_of(v);
    if (side * cost <= 0.0) return true;
    if (variables.lower[v] < variables.upper[v])
      return std::abs(std::exchange(cost, 0.0)) <= kVertexTolerances.slope;
    side = static_cast<std::int8_t>(-side);
    return true;
  };
  for (int slot = 0; slot < tableau_.slots(); ++slot) {
    if (!holds(tableau_.slot_variable(slot), reduced_costs_[slot])) return false;
  }
  for (int r = 0; r < count_; ++r) {
    if (!holds(tableau_.row_variable(leaving_[r]), leaving_costs_[r])) return false;
  }
  return true;
}

bool BasisTrial::is_optimal(const BasisView& basis, bool refines) {
  if (tableau_.is_stale()) return false;
  std::ranges::copy(basis.rows, std::ranges::copy(basis.columns, sides_.begin()).out);
  return list_exchanges() && invert_block() && find_point(refines) && find_duals(refines) &&
         !tableau_.is_stale();
}

void BasisTrial::write_point(std::span<double> x) const {
  tableau_.write_point(slot_values_, row_values_, x);
}

void BasisTrial::write_duals(std::span<double> duals) const {
  const int n = tableau_.columns();
  const auto write = [&](int v, double cost) {
    if (v >= n && cost != 0.0) duals[tableau_.user_row(v)] = tableau_.user_dual(v, cost);
  };
  for (int slot = tableau_.is_dense() ? 0 : n; slot < tableau_.slots(); ++slot)
    write(tableau_.slot_variable(slot), reduced_costs_[slot]);
  for (int r = 0; r < count_; ++r) write(tableau_.row_variable(leaving_[r]), leaving_costs_[r]);
}

}  // namespace smm
