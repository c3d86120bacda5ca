#include "core/proof/sparse_activities.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/lp/allowance.hpp"
#include "core/support/differences.hpp"

namespace smm {
namespace {

// Where more than one column in so many has moved, it is quicker to sum all rows in order.
constexpr int kColumnsPerMoved = 8;

}  // namespace

SparseActivities::SparseActivities(const Matrix& matrix, Arena& arena)
    : matrix_(matrix),
      point_(arena.take<double>(matrix.columns())),
      values_(arena.take<double>(matrix.rows())),
      terms_(arena.take<double>(matrix.rows())),
      errors_(arena.take<double>(matrix.rows())),
      starts_(arena.reserve<std::size_t>(point_.size() + 2)),
      rows_(arena.reserve<int>(matrix.values().size())),
      moved_(arena.reserve<int>(matrix.columns() / kColumnsPerMoved)),
      is_stale_(arena.reserve<char>(matrix.rows())) {}

inline void SparseActivities::sum(int row) {
  const Matrix::Row line = matrix_.row(row);
  double value = 0.0;
  double terms = 0.0;
  for (std::size_t k = 0; k < line.values.size(); ++k) {
    const double term = line.values[k] * point_[line.columns[k]];
    value += term;
    terms += std::abs(term);
  }
  values_[row] = value;
  terms_[row] = terms;
  errors_[row] = proof::kRounding * static_cast<double>(line.values.size()) * terms;
}

void SparseActivities::move_to(std::span<const double> x) {
  if (std::exchange(has_values_, true) && move_few(x)) return;
  std::ranges::copy(x, point_.begin());
  for (int i = 0, rows = matrix_.rows(); i < rows; ++i) sum(i);
}

// False, with nothing done, if many columns have moved.
bool SparseActivities::move_few(std::span<const double> x) {
  std::size_t count = 0;
  const bool are_few = for_each_difference(x, point_, [&](std::size_t j) {
    if (count == moved_.size()) return false;
    moved_[count++] = static_cast<int>(j);
    return true;
  });
  if (!are_few) return false;
  if (count > 0 && !std::exchange(has_pattern_, true)) list_rows_by_column();
  const auto rows_of = [&](int j) { return rows_.first(starts_[j + 1]).subspan(starts_[j]); };
  for (const int j : moved_.first(count)) {
    point_[j] = x[j];
    for (const int i : rows_of(j)) is_stale_[i] = 1;
  }
  for (const int j : moved_.first(count)) {
    for (const int i : rows_of(j)) {
      if (std::exchange(is_stale_[i], 0) != 0) sum(i);
    }
  }
  return true;
}

// Counted two places up, so that filling leaves each column's start in its own place.
void SparseActivities::list_rows_by_column() {
  std::ranges::fill(starts_, 0);
  std::ranges::fill(is_stale_, 0);
  const auto columns_of = [&](int i) {
    const Matrix::Row row = matrix_.row(i);
    return std::span(row.columns, row.values.size());
  };
  for (int i = 0; i < matrix_.rows(); ++i) {
    for (const int j : columns_of(i)) ++starts_[j + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (int i = 0; i < matrix_.rows(); ++i) {
    for (const int j : columns_of(i)) rows_[starts_[j + 1]++] = i;
  }
}

}  // namespace smm
