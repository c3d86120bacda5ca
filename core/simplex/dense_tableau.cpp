// What a step needs of the dense tableau, and its solves.
#include "core/simplex/dense_tableau.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "core/simplex/tolerances.hpp"

namespace smm {

void DenseTableau::write_point(std::span<const double> by_slot, std::span<const double> by_row,
                               std::span<double> x) const {
  const double* const values[] = {by_slot.data(), by_row.data()};
  for (int j = 0; j < columns_; ++j) {
    const double value = values[variables_.side[j] == Side::basic ? 1 : 0][places_[j]];
    x[j] = value * variables_.scale[j] + 0.0;  // Not -0.
  }
}

Line DenseTableau::row(int row) {
  const double* entries = row_start(row);
  for (std::size_t s = 0; s < static_cast<std::size_t>(columns_); ++s)
    row_[s] = entries[s * kPadding];
  return {row_.first(columns_)};
}

Line DenseTableau::column(int slot) {
  for (int p = 0; p < panel_count(); ++p)
    std::copy_n(panel(p) + static_cast<std::size_t>(slot) * kPadding, kPadding,
                &column_[static_cast<std::size_t>(p) * kPadding]);
  return {column_.first(rows_)};
}

Line DenseTableau::combine(const Line& by_slot) {
  for (int p = 0; p < panel_count(); ++p) {
    double sums[kPadding] = {};
    for (std::size_t k = 0; k < by_slot.values.size(); ++k) {
      const double* entries = panel(p) + static_cast<std::size_t>(by_slot.columns[k]) * kPadding;
      for (int lane = 0; lane < kPadding; ++lane) sums[lane] += by_slot.values[k] * entries[lane];
    }
    std::copy_n(sums, kPadding, &column_[static_cast<std::size_t>(p) * kPadding]);
  }
  work_ += 0.5 * rows_ * static_cast<double>(by_slot.values.size());
  return {column_.first(rows_)};
}

void DenseTableau::swap_variables(int row, int slot) {
  std::swap(row_variables_[row], slot_variables_[slot]);
  places_[row_variables_[row]] = row;
  places_[slot_variables_[slot]] = slot;
}

// The last row, solved for the slot's variable, into by_slot_.
void DenseTableau::write_new_row(int slot, double pivot) {
  const double inverse = 1.0 / pivot;
  for (int s = 0; s < columns_; ++s) by_slot_[s] = -inverse * row_[s];
  by_slot_[slot] = inverse;
}

int DenseTableau::exchange(int row, int slot, double pivot) {
  assert(!is_stale_ && row_[slot] == pivot && column_[row] == pivot);
  write_new_row(slot, pivot);
  kernels_.pivot_panels(panels_.data(), panel_count(), columns_, row, slot, column_.data(),
                        by_slot_.data(), weights_.data());
  swap_variables(row, slot);
  ++updates_;
  work_ += (6.0 + 0.5 * padded(rows_)) * columns_;
  return slot;
}

// The tableau gives the basic columns. The rows' values come from their normals, which do not
// drift.
void DenseTableau::solve_values(std::span<const double> by_slot, std::span<double> by_row,
                                bool refines) {
  const int n = columns_;
  kernels_.multiply_panels(panels_.data(), panel_count(), n, by_slot.data(), by_row.data());
  work_ += (refines ? 1.0 : 0.25) * rows_ * n;
  if (!refines) return;
  for (int j = 0; j < n; ++j)
    by_column_[j] = (variables_.side[j] == Side::basic ? by_row : by_slot)[places_[j]];
  vectors_.multiply(normals_.data(), rows_, width_, by_column_.data(), by_row_.data());
  for (int s = 0; s < n; ++s) {
    const int v = slot_variables_[s];
    by_slot_[s] = v < n ? 0.0 : by_slot[s] - by_row_[v - n];
  }
  kernels_.multiply_panels(panels_.data(), panel_count(), n, by_slot_.data(), column_.data());
  for (int r = 0; r < rows_; ++r) {
    const int v = row_variables_[r];
    by_row[r] = (v < n ? by_row[r] : by_row_[v - n]) + column_[r];
  }
  const double size = unit_ + vectors_.largest_magnitude(by_column_.data(), width_);
  if (updates_ > 0 && !vectors_.all_within(by_slot_.data(), n, kTableauDrift * size)) mark_stale();
}

// With y the duals of the watched rows, column j has the reduced cost c_j - y'a_j. What that leaves
// on the basic columns is an error, and goes through the tableau once more.
void DenseTableau::solve_reduced_costs(std::span<const double> costs, std::span<double> by_slot,
                                       bool refines) {
  const int n = columns_;
  for (int r = 0; r < padded(rows_); ++r) by_row_[r] = r < rows_ ? costs[row_variables_[r]] : 0.0;
  kernels_.multiply_transposed(panels_.data(), panel_count(), n, by_row_.data(), by_slot.data());
  for (int s = 0; s < n; ++s) by_slot[s] += costs[slot_variables_[s]];
  work_ += (refines ? 1.0 : 0.25) * rows_ * n;
  if (!refines) return;

  Terms terms{sources_.data(), column_.data(), 0};
  for (int v = n; v < variable_count(); ++v) {
    const double dual = (variables_.side[v] == Side::basic ? 0.0 : by_slot[places_[v]]) - costs[v];
    terms.rows[terms.count] = normal(v);
    terms.factors[terms.count] = dual;
    terms.count += dual != 0.0 ? 1 : 0;
  }
  vectors_.combine(terms, 0, width_, by_column_.data());
  for (int r = 0; r < rows_; ++r) {
    const int v = row_variables_[r];
    by_row_[r] = v < n ? costs[v] - by_column_[v] : 0.0;
  }
  kernels_.multiply_transposed(panels_.data(), panel_count(), n, by_row_.data(), by_slot_.data());
  for (int s = 0; s < n; ++s) {
    const int v = slot_variables_[s];
    by_slot[s] = (v < n ? costs[v] - by_column_[v] : by_slot[s]) + by_slot_[s];
  }
  const double size = 1.0 + vectors_.largest_magnitude(by_column_.data(), width_);
  if (updates_ > 0 && !vectors_.all_within(by_row_.data(), rows_, kTableauDrift * size))
    mark_stale();
}

// They are minus the duals for a cost on that row's variable alone.
void DenseTableau::write_row_multipliers(int row, std::span<double> by_variable) {
  std::fill_n(by_variable.begin(), variable_count(), 0.0);
  by_variable[row_variables_[row]] = 1.0;
  solve_reduced_costs(by_variable, row_, true);
  for (int s = 0; s < columns_; ++s) by_variable[slot_variables_[s]] = -row_[s];
}

}  // namespace smm
