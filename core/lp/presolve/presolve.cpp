// The order of the reductions, and the way out and back. They are in presolve_rules.cpp.
#include "core/lp/presolve/presolve.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/presolve/tolerances.hpp"
#include "core/lp/validation.hpp"

namespace smm {
namespace {

constexpr int kStages = 3;
// About a millisecond.
constexpr double kWorkPerBudgetCheck = 3e6;
// Of the rows and columns.
constexpr double kWorthwhileShare = 0.03;
// Cycles an entry. A long row is read again each time that one of its columns changes, which could
// otherwise take quadratic time.
constexpr double kMostWorkPerEntry = 2000.0;

void copy_sides(std::span<const double> from, std::span<double> to, double absent) {
  std::ranges::transform(from, to.begin(), [&](double side) {
    const double outwards = absent < 0.0 ? -side : side;
    return outwards < presolve::kFarSide && outwards > -kHuge ? side : absent;
  });
}

}  // namespace

double Presolve::bytes_needed(const Matrix& matrix) {
  return 80.0 * static_cast<double>(matrix.values().size()) +
         150.0 * (1.0 * matrix.rows() + matrix.columns());
}

Presolve::Presolve(const Matrix& matrix, Arena& arena)
    : matrix_(matrix, arena),
      log_(matrix, arena),
      cost_(arena.take<double>(matrix.columns())),
      lower_(arena.take<double>(matrix.columns())),
      upper_(arena.take<double>(matrix.columns())),
      row_lower_(arena.take<double>(matrix.rows())),
      row_upper_(arena.take<double>(matrix.rows())),
      activities_(arena.take<Activity>(matrix.rows())),
      knows_activity_(arena.take<char>(matrix.rows())),
      is_waiting_(arena.take<char>(cost_.size() + row_lower_.size())),
      ring_(arena.take<int>(is_waiting_.size())),
      new_numbers_(arena.take<int>(is_waiting_.size())),
      reduced_rows_{arena.take<int>(matrix.rows() + 1).data(),
                    arena.take<int>(matrix.values().size()).data(),
                    arena.take<double>(matrix.values().size()).data()},
      reduced_sides_(arena.take<std::int8_t>(is_waiting_.size())),
      reduced_costs_(arena.take<double>(is_waiting_.size())),
      multipliers_(arena.take<double>(is_waiting_.size())),
      hashes_(arena.take<std::uint64_t>(matrix.rows())),
      pivot_row_(matrix.columns(), arena),
      pivot_column_(matrix.rows(), arena) {}

void Presolve::begin(const LpView& problem) {
  matrix_.load(problem.matrix);
  work_left_ = kMostWorkPerEntry * (matrix_.entries() + static_cast<double>(ring_.size()));
  log_.clear();
  offset_ = 0.0;
  const double sign = problem.sense == Sense::minimize ? 1.0 : -1.0;
  std::ranges::transform(problem.cost, cost_.begin(), [&](double cost) { return sign * cost; });
  copy_sides(problem.lower, lower_, -kInfinity);
  copy_sides(problem.upper, upper_, kInfinity);
  copy_sides(problem.row_lower, row_lower_, -kInfinity);
  copy_sides(problem.row_upper, row_upper_, kInfinity);
  std::ranges::fill(knows_activity_, 0);
  std::ranges::fill(is_waiting_, 0);
  ring_begin_ = waiting_ = 0;
  stage_ = -1;
}

void Presolve::touch_column(int column) {
  if (std::exchange(is_waiting_[column], 1) != 0) return;
  const int size = static_cast<int>(ring_.size());
  const int end = ring_begin_ + waiting_++;
  ring_[end < size ? end : end - size] = column;
}

void Presolve::touch_row(int row) {
  knows_activity_[row] = 0;
  touch_column(matrix_.columns() + row);
}

void Presolve::touch_rows_of(int column) {
  for (const auto& entry : matrix_.column(column)) touch_row(entry.row());
}

void Presolve::touch_columns_of(int row) {
  for (const auto& entry : matrix_.row(row)) touch_column(entry.column());
}

bool Presolve::run(Budget& budget) {
  const int columns = matrix_.columns();
  for (double checked = matrix_.work(); log_.has_room() && work_left_ > 0.0;) {
    if (waiting_ == 0) {
      if (stage_ >= kStages) break;
      if (++stage_ >= 2) merge_parallel_rows();
      for (int i = 0; stage_ == 0 && i < matrix_.rows(); ++i) touch_row(i);
      for (int j = 0; stage_ < kStages && j < columns; ++j) {
        if (matrix_.column_size(j) >= 0) touch_column(j);
      }
      continue;
    }
    if (const double spent = matrix_.work() - checked; spent > kWorkPerBudgetCheck) {
      work_left_ -= spent;
      checked += spent;
      if (!budget.allows_work()) return false;
    }
    const int next = ring_[ring_begin_];
    ring_begin_ = ring_begin_ + 1 < std::ssize(ring_) ? ring_begin_ + 1 : 0;
    --waiting_;
    is_waiting_[next] = 0;
    if (next < columns) {
      if (matrix_.column_size(next) >= 0) reduce_column(next);
    } else if (matrix_.row_size(next - columns) >= 0) {
      reduce_row(next - columns);
    }
  }
  return true;
}

bool Presolve::is_worthwhile() const {
  int gone = 0;
  for (int i = 0; i < matrix_.rows(); ++i) gone += matrix_.row_size(i) < 0 ? 1 : 0;
  for (int j = 0; j < matrix_.columns(); ++j) gone += matrix_.column_size(j) < 0 ? 1 : 0;
  return gone > kWorthwhileShare * static_cast<double>(ring_.size());
}

// The sides and costs move up in place.
LpView Presolve::reduced() {
  const int all_columns = matrix_.columns();
  int columns = 0;
  for (int j = 0; j < all_columns; ++j) {
    new_numbers_[j] = matrix_.column_size(j) < 0 ? -1 : columns++;
    if (new_numbers_[j] < 0) continue;
    for (const std::span<double> array : {cost_, lower_, upper_}) array[columns - 1] = array[j];
  }
  int rows = 0;
  int count = reduced_rows_.starts[0] = 0;
  for (int i = 0; i < matrix_.rows(); ++i) {
    new_numbers_[all_columns + i] = matrix_.row_size(i) < 0 ? -1 : columns + rows;
    if (matrix_.row_size(i) < 0) continue;
    row_lower_[rows] = row_lower_[i];
    row_upper_[rows] = row_upper_[i];
    int place = reduced_rows_.starts[++rows] = count += matrix_.row_size(i);
    for (const auto& entry : matrix_.row(i)) {
      reduced_rows_.indices[--place] = new_numbers_[entry.column()];
      reduced_rows_.values[place] = entry.value;
    }
  }
  return {{Sense::minimize, cost_.first(columns), row_lower_.first(rows), row_upper_.first(rows),
           lower_.first(columns), upper_.first(columns)},
          {rows, columns, reduced_rows_},
          offset_};
}

void Presolve::restore_basis(std::span<std::int8_t> columns, std::span<std::int8_t> rows) {
  for (std::size_t v = 0; v < new_numbers_.size(); ++v) {
    const int kept = new_numbers_[v];
    (v < columns.size() ? columns[v] : rows[v - columns.size()]) =
        kept < 0 ? std::int8_t{0} : reduced_sides_[kept];
    multipliers_[v] = kept < 0 ? 0.0 : reduced_costs_[kept];
  }
  log_.undo({columns, rows, multipliers_.first(columns.size()), multipliers_.last(rows.size())});
}

}  // namespace smm
