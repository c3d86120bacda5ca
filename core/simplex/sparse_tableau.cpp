#include "core/simplex/sparse_tableau.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "core/lp/row_product.hpp"
#include "core/simplex/tolerances.hpp"

namespace smm {
namespace {

using Use = SparseLu::Use;

// Added to a sum so that it cannot cancel to zero and be listed twice. Any real term absorbs it.
constexpr double kNotZero = 1e-200;
// Cycles for one entry of a factor or of the matrix.
constexpr double kCyclesPerEntry = 2.0;

// sums += factor * the entries, and each place that was zero is listed.
int scatter(const int* indices, const double* values, int size, double factor, double* sums,
            int* list, int count) {
  for (int e = 0; e < size; ++e) {
    const double old = sums[indices[e]];
    list[count] = indices[e];
    count += old == 0.0 ? 1 : 0;
    sums[indices[e]] = old + factor * values[e] + kNotZero;
  }
  return count;
}

// Moves the listed sums into the vector, whose indices are the list.
void gather(int listed, double* sums, PackedVector& vector) {
  int count = 0;
  for (int k = 0; k < listed; ++k) {
    const int index = vector.indices[k];
    const double value = std::exchange(sums[index], 0.0);
    vector.indices[count] = index;
    vector.values[count] = value;
    count += std::abs(value) > kFactorNoise ? 1 : 0;
  }
  vector.count = count;
}

}  // namespace

void SparseTableau::write_point(std::span<const double> by_slot, std::span<const double> by_row,
                                std::span<double> x) const {
  for (int j = 0; j < columns_; ++j) {
    const double value = rows_of_[j] < 0 ? by_slot[j] : by_row[rows_of_[j]];
    x[j] = value * variables_.scale[j] + 0.0;  // Not -0.
  }
}

// The slots of equalities are left out: they never enter.
Line SparseTableau::row(int row) {
  const double one = 1.0;
  lu_.solve_transposed({{&one, 1}, &row}, -1.0, Use::leaving_row, inverse_row_);
  int listed = 0;
  int entries = 0;
  double squares = 0.0;
  for (int k = 0; k < inverse_row_.count; ++k) {
    const int begin = by_rows_.starts[inverse_row_.indices[k]];
    const int size = nonbasic_ends_[inverse_row_.indices[k]] - begin;
    listed = scatter(by_rows_.indices + begin, by_rows_.values + begin, size,
                     inverse_row_.values[k], sums_.data(), row_.indices, listed);
    entries += size;
    squares += inverse_row_.values[k] * inverse_row_.values[k];
  }
  gather(listed, sums_.data(), row_);
  int count = row_.count;
  for (int k = 0; k < inverse_row_.count; ++k) {
    const int v = columns_ + inverse_row_.indices[k];
    row_.indices[count] = v;
    row_.values[count] = inverse_row_.values[k];
    count += static_cast<int>(rows_of_[v] < 0) &
             static_cast<int>(variables_.lower[v] < variables_.upper[v]);
  }
  row_.count = count;
  row_weight_ = squares;
  work_ += 1.5 * entries + 2.0 * listed + 10.0 * inverse_row_.count;
  return row_.line();
}

bool SparseTableau::confirm_weight(int row) {
  return std::exchange(weights_[row], row_weight_) >= kTrustedWeightShare * row_weight_;
}

Line SparseTableau::column(int slot) {
  lu_.solve(by_columns_[slot], -1.0, Use::entering_column, column_);
  return column_.line();
}

Line SparseTableau::combine(const Line& by_slot) {
  int listed = 0;
  for (std::size_t k = 0; k < by_slot.values.size(); ++k) {
    const Line line = by_columns_[by_slot.columns[k]];
    listed = scatter(line.columns, line.values.data(), static_cast<int>(line.values.size()),
                     by_slot.values[k], sums_.data(), packed_.indices, listed);
  }
  gather(listed, sums_.data(), packed_);
  lu_.solve(packed_.line(), -1.0, Use::flips, column_);
  return column_.line();
}

// The products of the inverse's rows with the leaving one are a solve, which rides along.
Line SparseTableau::weighed_column(int slot) {
  lu_.solve_pair(by_columns_[slot], inverse_row_.line(), -1.0, column_, scratch_);
  return column_.line();
}

// Row i of the inverse loses ratio_i times row r, so its squared length changes by
// ratio_i^2 w_r - 2 ratio_i (row i)'(row r).
void SparseTableau::update_weights(int row, double pivot) {
  const double inverse = 1.0 / pivot;
  for (int k = 0; k < column_.count; ++k) {
    double& weight = weights_[column_.indices[k]];
    const double ratio = column_.values[k] * inverse;
    weight = std::max(weight + ratio * (ratio * row_weight_ - 2.0 * scratch_[k]), kLeastWeight);
  }
  weights_[row] = std::max(row_weight_ * inverse * inverse, kLeastWeight);
  work_ += 2.0 * column_.count;
}

void SparseTableau::move_in_rows(int column, bool to_basic) {
  const Line line = by_columns_[column];
  int* const indices = by_rows_.indices;
  for (const int i : std::span(line.columns, line.values.size())) {
    int from = to_basic ? by_rows_.starts[i] : nonbasic_ends_[i];
    const int first = from;
    while (indices[from] != column) ++from;
    const int to = to_basic ? --nonbasic_ends_[i] : nonbasic_ends_[i]++;
    std::swap(indices[from], indices[to]);
    std::swap(by_rows_.values[from], by_rows_.values[to]);
    work_ += 15.0 + 0.5 * (from - first);
  }
}

int SparseTableau::exchange(int row, int slot, double pivot) {
  assert(!is_stale_ && rows_of_[slot] < 0);
  lu_.update(row, pivot);
  const int leaving = std::exchange(row_variables_[row], slot);
  rows_of_[slot] = row;
  rows_of_[leaving] = -1;
  if (slot < columns_) move_in_rows(slot, true);
  if (leaving < columns_) move_in_rows(leaving, false);
  ++updates_;
  // After a factorisation, the values and reduced costs are computed anew too.
  if (lu_.is_worn(4.0 * by_rows_.starts[rows_] + 12.0 * slots_)) mark_stale();
  return leaving;
}

// by_row -= B^-1 duals_, where duals_ holds K times some values.
void SparseTableau::solve_for_residuals(std::span<double> by_row) {
  const double size = std::min(unit_, 1.0);  // The solve drops what is small beside 1.
  lu_.solve({duals_.first(rows_)}, -1.0 / size, Use::other, packed_);
  for (int k = 0; k < packed_.count; ++k) by_row[packed_.indices[k]] += size * packed_.values[k];
}

void SparseTableau::solve_values(std::span<const double> by_slot, std::span<double> by_row,
                                 bool refines) {
  const std::span<double> values = scratch_.first(slots_);
  std::copy_n(by_slot.begin(), slots_, values.begin());
  std::fill_n(by_row.begin(), rows_, 0.0);
  for (int round = 0; round < (refines ? 2 : 1); ++round) {
    for (int r = 0; r < rows_; ++r) values[row_variables_[r]] = by_row[r];
    for (int i = 0; i < rows_; ++i) duals_[i] = values[columns_ + i] + product(by_rows_[i], values);
    solve_for_residuals(by_row);
    work_ += by_rows_.starts[rows_] + 8.0 * rows_;
  }
}

// duals_ += B^-T (what the basic variables' reduced costs still are).
void SparseTableau::add_to_duals(std::span<const double> costs) {
  const std::span<double> rest = scratch_.first(rows_);
  for (int r = 0; r < rows_; ++r)
    rest[r] = costs[row_variables_[r]] - product(by_columns_[row_variables_[r]], duals_);
  lu_.solve_transposed({rest}, 1.0, Use::other, packed_);
  for (int k = 0; k < packed_.count; ++k) duals_[packed_.indices[k]] += packed_.values[k];
}

void SparseTableau::solve_reduced_costs(std::span<const double> costs, std::span<double> by_slot,
                                        bool refines) {
  std::fill_n(duals_.begin(), rows_, 0.0);
  add_to_duals(costs);
  if (refines) add_to_duals(costs);
  std::copy_n(costs.begin(), slots_, by_slot.begin());
  for (int i = 0; i < rows_; ++i) {
    const double dual = duals_[i];
    if (dual == 0.0) continue;
    if (rows_of_[columns_ + i] < 0) by_slot[columns_ + i] -= dual;
    for (int e = by_rows_.starts[i]; e < nonbasic_ends_[i]; ++e)
      by_slot[by_rows_.indices[e]] -= dual * by_rows_.values[e];
  }
  for (int r = 0; r < rows_; ++r) by_slot[row_variables_[r]] = 0.0;
  work_ += 2.0 * by_rows_.starts[rows_] + 12.0 * rows_;
}

void SparseTableau::write_row_multipliers(int row, std::span<double> by_variable) {
  const std::span<double> costs = sums_.first(slots_);
  costs[row_variables_[row]] = 1.0;
  std::fill_n(duals_.begin(), rows_, 0.0);
  add_to_duals(costs);
  add_to_duals(costs);
  costs[row_variables_[row]] = 0.0;
  std::copy_n(duals_.begin(), rows_, by_variable.begin() + columns_);
}

double SparseTableau::take_work() {
  return kCyclesPerEntry * (std::exchange(work_, 0.0) + lu_.take_work());
}

}  // namespace smm
