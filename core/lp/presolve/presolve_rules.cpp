// The reductions. Each touches what it changes, so that its neighbours are looked at again.
#include <algorithm>
#include <cmath>

#include "core/lp/presolve/presolve.hpp"
#include "core/lp/presolve/tolerances.hpp"

namespace smm {
namespace {

using namespace presolve;
using Kind = UndoLog::Kind;

// Entries that one substitution may add, after the first stage.
constexpr int kMostFill = 4;

double allowance(double side) { return kSameSide * (1.0 + std::abs(side)); }

// False where the side is infinite.
bool is_near(double value, double side) {
  return std::isfinite(side) && std::abs(value - side) <= allowance(side);
}

bool at_least(double value, double side) { return value >= side || is_near(value, side); }

}  // namespace

// A large bound counts as infinite: sums with it could not be taken apart again.
const Presolve::Activity& Presolve::activity(int row) {
  Activity& sums = activities_[row];
  if (std::exchange(knows_activity_[row], 1) != 0) return sums;
  sums = {};
  for (const auto& entry : matrix_.row(row)) {
    const int j = entry.column();
    const double low = entry.value > 0.0 ? lower_[j] : upper_[j];
    const double high = entry.value > 0.0 ? upper_[j] : lower_[j];
    sums.least += std::abs(low) < kLargeBound ? entry.value * low : 0.0;
    sums.most += std::abs(high) < kLargeBound ? entry.value * high : 0.0;
    sums.least_infinite += std::abs(low) < kLargeBound ? 0 : 1;
    sums.most_infinite += std::abs(high) < kLargeBound ? 0 : 1;
  }
  return sums;
}

void Presolve::drop_row(int row) {
  touch_columns_of(row);
  matrix_.remove_row(row);
}

void Presolve::reduce_row(int row) {
  double& lower = row_lower_[row];
  double& upper = row_upper_[row];
  if (lower > upper) return;
  if (matrix_.row_size(row) == 1 && bound_column_by(row)) return;

  const Activity sums = activity(row);
  const double least = sums.least_infinite == 0 ? sums.least : -kInfinity;
  const double most = sums.most_infinite == 0 ? sums.most : kInfinity;
  const bool meets_lower = at_least(least, lower);
  const bool meets_upper = at_least(-most, -upper);
  if (meets_lower && meets_upper) return drop_row(row);
  if (is_near(least, upper)) return force_row(row, false);
  if (is_near(most, lower)) return force_row(row, true);
  if (lower == upper) {
    if (matrix_.row_size(row) == 2) substitute_doubleton(row);
  } else if ((meets_lower && std::isfinite(lower)) || (meets_upper && std::isfinite(upper))) {
    (meets_lower ? lower : upper) = meets_lower ? -kInfinity : kInfinity;
    touch_columns_of(row);
  }
}

// The record's row is its pivot times something with these bounds, which take its sides where those
// are tighter. False, with nothing done, if they would cross.
bool Presolve::take_sides(UndoLog::Record record, double& lower, double& upper) {
  const double low = (record.pivot > 0.0 ? row_lower_ : row_upper_)[record.row] / record.pivot;
  const double high = (record.pivot > 0.0 ? row_upper_ : row_lower_)[record.row] / record.pivot;
  const auto is_huge = [](double side) {
    return std::isfinite(side) && std::abs(side) > kLargeBound * kLargeBound;
  };
  if (low > high || !at_least(upper, low) || !at_least(high, lower) || is_huge(low) ||
      is_huge(high))
    return false;
  record.gave_lower = !at_least(lower, low);
  record.gave_upper = !at_least(-upper, -high);
  if (record.gave_lower) lower = std::min(low, upper);
  if (record.gave_upper) upper = std::max(high, lower);
  log_.add(record);
  return true;
}

bool Presolve::bound_column_by(int row) {
  const auto& entry = matrix_.row(row).front();
  const int j = entry.column();
  const std::pair before{lower_[j], upper_[j]};
  if (!take_sides({.kind = Kind::bound_row, .row = row, .column = j, .pivot = entry.value},
                  lower_[j], upper_[j]))
    return false;
  drop_row(row);
  if (before != std::pair{lower_[j], upper_[j]}) touch_rows_of(j);
  return true;
}

// Columns that are fixed anyway go first: their reduced costs may have either sign.
void Presolve::force_row(int row, bool to_lower) {
  for (const auto& entry : matrix_.row(row)) {
    if (lower_[entry.column()] >= upper_[entry.column()]) fix_column(entry.column(), 0);
  }
  log_.add(
      {.kind = Kind::forcing_row, .side = static_cast<std::int8_t>(to_lower ? -1 : 1), .row = row});
  pivot_row_.count = 0;
  for (const auto& entry : matrix_.row(row)) {
    log_.add_entry(entry.column(), entry.value);
    pivot_row_.push(entry.column(), entry.value);
  }
  matrix_.remove_row(row);
  for (int k = 0; k < pivot_row_.count; ++k)
    fix_column(pivot_row_.indices[k], (pivot_row_.values[k] > 0.0) == to_lower ? 1 : -1);
}

void Presolve::substitute_doubleton(int row) {
  auto next = matrix_.row(row).begin();
  auto gone = *next;
  ++next;
  auto kept = *next;
  if (matrix_.column_size(gone.column()) > matrix_.column_size(kept.column()))
    std::swap(gone, kept);
  if (std::abs(gone.value) < kPivotShare * std::abs(kept.value)) std::swap(gone, kept);
  substitute(row, gone.column(), gone.value, 0, false);
}

// A side of 0 is for a column whose bounds are the same.
void Presolve::fix_column(int column, std::int8_t side) {
  const double value = side > 0 ? upper_[column] : lower_[column];
  log_.add({.kind = Kind::fixed_column, .side = side, .column = column, .cost = cost_[column]});
  offset_ += cost_[column] * value;
  for (const auto& entry : matrix_.column(column)) {
    log_.add_entry(entry.row(), entry.value);
    row_lower_[entry.row()] -= entry.value * value;
    row_upper_[entry.row()] -= entry.value * value;
    touch_row(entry.row());
  }
  matrix_.remove_column(column);
}

// A column that neither its cost nor any row holds back goes to its bound.
bool Presolve::fix_if_dominated(int column) {
  bool may_fall = cost_[column] >= 0.0 && std::abs(lower_[column]) < kLargeBound;
  bool may_rise = cost_[column] <= 0.0 && std::abs(upper_[column]) < kLargeBound;
  for (const auto& entry : matrix_.column(column)) {
    const bool has_lower = row_lower_[entry.row()] > -kInfinity;
    const bool has_upper = row_upper_[entry.row()] < kInfinity;
    may_fall = may_fall && !(entry.value > 0.0 ? has_lower : has_upper);
    may_rise = may_rise && !(entry.value > 0.0 ? has_upper : has_lower);
    if (!may_fall && !may_rise) return false;
  }
  if (may_fall || may_rise) fix_column(column, may_fall ? -1 : 1);
  return may_fall || may_rise;
}

// Whether the rows and the other columns' bounds keep the column within each of its own.
Presolve::Implied Presolve::implied_bounds(int column) {
  const double lower = lower_[column];
  const double upper = upper_[column];
  bool has_lower = lower == -kInfinity;
  bool has_upper = upper == kInfinity;
  for (const auto& entry : matrix_.column(column)) {
    if (has_lower && has_upper) break;
    const Activity& sums = activity(entry.row());
    const double a = entry.value;
    // The bound that a side gives the column when the rest of the row is at its extreme.
    const auto implied = [&](double side, double sum, int infinite, double own_bound, double none) {
      const bool is_infinite = !(std::abs(own_bound) < kLargeBound);
      if (infinite > (is_infinite ? 1 : 0)) return none;
      return (side - (is_infinite ? sum : sum - a * own_bound)) / a;
    };
    const double by_upper = implied(row_upper_[entry.row()], sums.least, sums.least_infinite,
                                    a > 0.0 ? lower : upper, a * kInfinity);
    const double by_lower = implied(row_lower_[entry.row()], sums.most, sums.most_infinite,
                                    a > 0.0 ? upper : lower, -a * kInfinity);
    has_lower = has_lower || at_least(a > 0.0 ? by_lower : by_upper, lower);
    has_upper = has_upper || at_least(-(a > 0.0 ? by_upper : by_lower), -upper);
  }
  return {has_lower, has_upper};
}

void Presolve::reduce_column(int column) {
  if (lower_[column] >= upper_[column]) {
    if (lower_[column] == upper_[column]) fix_column(column, 0);
  } else if (!fix_if_dominated(column) && stage_ > 0) {
    if (matrix_.column_size(column) == 1) {
      reduce_singleton(column);
    } else if (matrix_.column_size(column) > 1) {
      substitute_free(column);
    }
  }
}

// In an equality the column is the row's slack. Otherwise, if no bound of its own stops it, its
// cost drives the row to a side. With one more column in the row, that unravels a chain.
void Presolve::reduce_singleton(int column) {
  const auto& entry = matrix_.column(column).front();
  const int row = entry.row();
  const double pivot = entry.value;
  const Implied implied = implied_bounds(column);
  const bool is_free = implied.both();
  if (row_lower_[row] == row_upper_[row]) {
    if (is_free || (stage_ > 1 && cost_[column] == 0.0)) substitute(row, column, pivot, 0, is_free);
  } else if (row_lower_[row] < row_upper_[row] && (is_free || matrix_.row_size(row) == 2)) {
    const double dual = cost_[column] / pivot;
    const bool at_lower = dual > 0.0 || (dual == 0.0 && row_lower_[row] > -kInfinity);
    const bool falls = at_lower == (pivot > 0.0);
    if (!(falls ? implied.lower : implied.upper) ||
        !std::isfinite(at_lower ? row_lower_[row] : row_upper_[row]))
      return;
    (falls ? lower_ : upper_)[column] = falls ? -kInfinity : kInfinity;
    substitute(row, column, pivot, at_lower ? -1 : 1, is_free);
  }
}

// By the shortest equality that offers a good pivot, if that fills in little.
void Presolve::substitute_free(int column) {
  const int size = matrix_.column_size(column);
  const int most_fill = stage_ == 1 ? 0 : kMostFill;
  double largest = 0.0;
  int shortest = INT32_MAX;
  EditableMatrix::Entry pivot{};
  for (const auto& entry : matrix_.column(column))
    largest = std::max(largest, std::abs(entry.value));
  for (const auto& entry : matrix_.column(column)) {
    const int row = entry.row();
    const int length = matrix_.row_size(row);
    if (length >= shortest || row_lower_[row] != row_upper_[row]) continue;
    if (std::int64_t{length - 1} * (size - 1) - (length + size - 1) > most_fill) continue;
    if (std::abs(entry.value) < kPivotShare * largest) {
      double in_row = 0.0;
      for (const auto& other : matrix_.row(row)) in_row = std::max(in_row, std::abs(other.value));
      if (std::abs(entry.value) < kPivotShare * in_row) continue;
    }
    shortest = length;
    pivot = entry;
  }
  if (shortest < INT32_MAX && implied_bounds(column).both())
    substitute(pivot.row(), column, pivot.value, 0, true);
}

// Solves the row, taken at `side`, for the column, and puts that in everywhere else. The rest of
// the row then bears the column's bounds, or goes if the column is free.
void Presolve::substitute(int row, int column, double pivot, std::int8_t side, bool is_free) {
  const std::int64_t others = matrix_.column_size(column) - 1;
  const int length = matrix_.row_size(row);
  if (others * (length - 1) > matrix_.room() + others + (is_free ? length : 1)) return;
  const double value = side > 0 ? row_upper_[row] : row_lower_[row];
  log_.add({.kind = Kind::substitution,
            .side = side,
            .row = row,
            .column = column,
            .pivot = pivot,
            .cost = cost_[column]});
  pivot_column_.count = pivot_row_.count = 0;
  for (const auto& entry : matrix_.column(column)) {
    if (entry.row() == row) continue;
    log_.add_entry(entry.row(), entry.value);
    pivot_column_.push(entry.row(), entry.value);
  }
  matrix_.remove_column(column);

  const double dual = cost_[column] / pivot;
  offset_ += dual * value;
  for (const auto& entry : matrix_.row(row)) {
    pivot_row_.push(entry.column(), entry.value);
    double& cost = cost_[entry.column()];
    const double change = dual * entry.value;
    cost = std::abs(cost - change) <= kCancelled * std::abs(change) ? 0.0 : cost - change;
  }
  if (is_free) {
    drop_row(row);
  } else {
    row_lower_[row] = value - pivot * (pivot > 0.0 ? upper_[column] : lower_[column]);
    row_upper_[row] = value - pivot * (pivot > 0.0 ? lower_[column] : upper_[column]);
    touch_row(row);
    touch_columns_of(row);
  }
  for (int k = 0; k < pivot_column_.count; ++k) {
    const int other = pivot_column_.indices[k];
    const double factor = -pivot_column_.values[k] / pivot;
    matrix_.add_to_row(other, factor, pivot_row_.line());
    row_lower_[other] += factor * value;
    row_upper_[other] += factor * value;
    touch_row(other);
  }
}

}  // namespace smm
