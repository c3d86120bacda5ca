// The dense tableau's data and its factorisation.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/lp/scaling.hpp"
#include "core/simplex/dense_tableau.hpp"
#include "core/simplex/tolerances.hpp"

namespace smm {
namespace {

// About a millisecond.
constexpr double kDenseWorkPerBudgetCheck = 3e6;
constexpr int kDenseScalingPasses = 4;
constexpr int kFirstSampleRows = 12;
constexpr int kSampledRows = 256;

int most_watched(const Matrix& matrix) {
  return std::min(matrix.rows(), 3 * matrix.columns() + 64);
}

}  // namespace

double DenseTableau::bytes_needed(const Matrix& matrix) {
  const double rows = padded(most_watched(matrix)) + kPadding;
  const double width = padded(matrix.columns());
  return 3.0 * sizeof(double) * rows * width + 400.0 * (rows + width) + 5.0 * matrix.rows() +
         RowSweep::bytes_needed(matrix);
}

DenseTableau::DenseTableau(const Matrix& matrix, RowScan& scan, Arena& arena)
    : Tableau(matrix.columns(), most_watched(matrix), matrix.columns(), arena),
      sweep_(scan, arena),
      width_(padded(matrix.columns())),
      is_watched_(arena.filled<char>(matrix.rows())),
      normals_(arena.take<double>(static_cast<std::size_t>(most_rows()) * width_)),
      panels_(arena.take<double>(static_cast<std::size_t>(padded(most_rows())) * matrix.columns())),
      places_(arena.take<int>(matrix.columns() + most_rows())),
      row_(arena.filled<double>(width_)),
      column_(arena.take<double>(padded(most_rows()) + kPadding)),
      by_column_(arena.filled<double>(width_)),
      zeros_(arena.filled<double>(width_)),
      by_slot_(arena.take<double>(width_)),
      by_row_(arena.take<double>(column_.size())),
      factors_(arena.take<double>(column_.size() * (std::min(most_rows(), matrix.columns()) + 2) +
                                  3 * static_cast<std::size_t>(width_))),
      sources_(arena.take<double*>(most_rows() + 1)),
      listed_(arena.take<int>(std::max(matrix.rows(), most_rows()) + kPadding)) {
  columns_ = slots_ = matrix.columns();
}

void DenseTableau::load(const LpView& problem, const Changes& changes) {
  problem_ = problem;
  if (changes.matrix) {
    if (!holds_all_rows()) forget_slack_rows();
    scale_columns();
    load_normals(0);
    mark_stale();
  }
  if (changes.matrix || changes.bounds) load_columns_sides(problem);
  if (changes.matrix || changes.sides) {
    load_row_sides(0);
    find_unit();
  }
  if (changes.matrix || changes.cost) load_costs(problem);
}

bool DenseTableau::looks_even(const RowSource& sample, bool needs_all) {
  const std::span<double> squares = by_column_.first(columns_);
  std::ranges::fill(squares, 0.0);
  for (int i = 0; i < sample.rows(); ++i) {
    const Line line = sample.row(i);
    if (line.columns == nullptr) {
      for (std::size_t j = 0; j < line.values.size(); ++j)
        squares[j] += line.values[j] * line.values[j];
      continue;
    }
    for (std::size_t k = 0; k < line.values.size(); ++k)
      squares[line.columns[k]] += line.values[k] * line.values[k];
  }
  return are_even(squares) && !(needs_all && std::ranges::count(squares, 0.0) > 0);
}

// From a sample of the rows: the scales need only be about right.
void DenseTableau::scale_columns() {
  const RowSource sample = problem_.matrix.sample(std::max(kSampledRows, columns_));
  has_unit_scales_ =
      looks_even(problem_.matrix.sample(kFirstSampleRows), true) || looks_even(sample, false);
  if (has_unit_scales_) {
    std::fill_n(variables_.scale.begin(), columns_, 1.0);
  } else {
    balance_columns(sample, variables_.scale, factors_, kDenseScalingPasses);
  }
}

void DenseTableau::load_normals(int first) {
  double* const scales = variables_.scale.data();
  for (int v = columns_ + first; v < variable_count(); ++v) {
    double* const out = normal(v);
    const Line line = problem_.matrix.row(user_row(v));
    const double* values = line.values.data();
    if (std::ssize(line.values) < columns_) {
      std::fill_n(out, width_, 0.0);
      for (std::size_t k = 0; k < line.values.size(); ++k) out[line.columns[k]] = values[k];
      values = out;
    }
    const double scale = kernels_.scale_row(values, scales, columns_, out);
    scales[v] = inverse_power_of_two(scale);
  }
  work_ += (30.0 + width_) * (rows_ - first);
}

void DenseTableau::load_row_sides(int first) {
  for (int v = columns_ + first; v < variable_count(); ++v)
    set_sides(v, problem_.row_lower[user_row(v)], problem_.row_upper[user_row(v)]);
}

void DenseTableau::mark_stale() {
  is_stale_ = true;
  next_panel_ = -1;
}

void DenseTableau::forget_basis() {
  for (int v = columns_; v < variable_count(); ++v) is_watched_[user_row(v)] = 0;
  rows_ = 0;
  std::fill_n(variables_.loose_value.begin(), columns_, 0.0);
  mark_stale();
}

// They would cost a factorisation more than the next sweep does.
void DenseTableau::forget_slack_rows() {
  int kept = columns_;
  for (int v = columns_; v < variable_count(); ++v) {
    if (variables_.side[v] != Side::basic) {
      move_variable(v, kept++);
    } else {
      is_watched_[user_row(v)] = 0;
    }
  }
  rows_ = kept - columns_;
}

void DenseTableau::crash() {
  forget_basis();
  for (int j = 0; j < columns_; ++j) variables_.side[j] = resting_side(j);
  watch_first_rows();
  sweep_.begin(true);
}

void DenseTableau::start_from(std::span<const std::int8_t> columns,
                              std::span<const std::int8_t> rows) {
  forget_basis();
  for (int j = 0; j < columns_; ++j) variables_.side[j] = static_cast<Side>(columns[j]);
  int count = 0;
  for (int i = 0; i < std::ssize(rows); ++i) {
    listed_[count] = i;
    count += rows[i] != 0 ? 1 : 0;
  }
  // Where more are active than can be independent, some would be let go in any case.
  watch(listed_.first(std::min({count, 2 * columns_, most_rows()})));
  for (int v = columns_; v < variable_count(); ++v)
    variables_.side[v] = static_cast<Side>(rows[user_row(v)]);
  watch_first_rows();
  sweep_.begin(false);
}

// The factorisation lets go of the rows that find no slot, and they stay watched.
void DenseTableau::start_ranked(const BasisView& basis, const Ranking& ranking,
                                Budget& /*budget*/) {
  forget_basis();
  for (int j = 0; j < columns_; ++j) variables_.side[j] = static_cast<Side>(basis.columns[j]);
  int count = 0;
  for (const int wall : ranking.walls) {
    if (wall >= columns_ && count < most_rows()) listed_[count++] = wall - columns_;
  }
  watch(listed_.first(count));
  for (int v = columns_; v < variable_count(); ++v)
    variables_.side[v] = static_cast<Side>(ranking.sides[user_wall(v)]);
  watch_first_rows();
  sweep_.begin(false);
}

// Gauss-Jordan elimination of the active rows, a panel at a time; the other rows then follow.
bool DenseTableau::factorise(Budget& budget) {
  if (next_panel_ < 0) begin_factorisation();
  for (double next_check = work_ + kDenseWorkPerBudgetCheck;
       next_panel_ * kPadding < active_rows_;) {
    if (work_ > next_check) {
      if (!budget.allows_work()) return false;
      next_check = work_ + kDenseWorkPerBudgetCheck;
    }
    eliminate_panel();
  }
  for (int s = 0; s < columns_; ++s) {
    const int v = slot_variables_[s];
    if (variables_.side[v] == Side::basic) variables_.side[v] = resting_side(v);
  }
  append_rows(active_rows_);
  is_stale_ = false;
  next_panel_ = -1;
  updates_ = 0;
  return true;
}

// The normals of these rows, at the given columns, as panels from that of `begin` on. A variable
// that is no column gives 0, and so do the lanes after `end`. Those before `begin` stay as they
// are.
void DenseTableau::write_normals(int begin, int end, std::span<const int> columns,
                                 double* out) const {
  const int n = columns_;
  const std::size_t size = columns.size();
  int r = begin;
  for (; r % kPadding != 0; ++r) {
    const double* from = r < end ? normal(row_variables_[r]) : zeros_.data();
    for (std::size_t k = 0; k < size; ++k)
      out[k * kPadding + r % kPadding] = columns[k] < n ? from[columns[k]] : 0.0;
  }
  if (r > begin) out += size * kPadding;
  for (; r < end; r += kPadding) {
    const double* from[kPadding];
    for (int lane = 0; lane < kPadding; ++lane)
      from[lane] = r + lane < end ? normal(row_variables_[r + lane]) : zeros_.data();
    for (const int j : columns) {
      if (j < n) {
        for (int lane = 0; lane < kPadding; ++lane) out[lane] = from[lane][j];
      } else {
        std::fill_n(out, kPadding, 0.0);
      }
      out += kPadding;
    }
  }
}

void DenseTableau::begin_factorisation() {
  for (int j = 0; j < columns_; ++j) {
    slot_variables_[j] = places_[j] = j;
    by_column_[j] = variables_.side[j] == Side::basic ? 1.0 : 0.0;  // Until it has its row.
  }
  int count = 0;
  for (const bool is_active : {true, false}) {
    active_rows_ = count;
    for (int v = columns_; v < variable_count(); ++v) {
      if ((variables_.side[v] != Side::basic) != is_active) continue;
      places_[v] = count;
      row_variables_[count++] = v;
    }
  }
  write_normals(0, active_rows_, slot_variables_.first(columns_), panel(0));
  next_panel_ = 0;
}

// Each row of the panel takes the slot of a column that is to be basic, or depends on those before
// it and is let go. The other panels then get all these pivots in one pass.
void DenseTableau::eliminate_panel() {
  const int index = next_panel_++;
  int slots[kPadding];
  int count = 0;
  for (int r = index * kPadding; r < std::min(next_panel_ * kPadding, active_rows_); ++r) {
    row(r);
    const int slot = kernels_.largest_among(row_.data(), by_column_.data(), width_, kDependence);
    if (slot < 0) {
      variables_.side[row_variables_[r]] = Side::basic;
      singular_bases_ += updates_ > 0 ? 1 : 0;
      continue;
    }
    write_new_row(slot, row_[slot]);
    kernels_.pivot_in_panel(panel(index), columns_, r % kPadding, slot, by_slot_.data());
    swap_variables(r, slot);
    by_column_[slot] = 0.0;
    sources_[count] = row_start(r);
    slots[count++] = slot;
  }
  if (count == 0) return;
  const int panels = padded(active_rows_) / kPadding;
  for (const auto& [begin, end] : {std::pair{0, index}, std::pair{index + 1, panels}}) {
    double* factor = factors_.data();
    for (int p = begin; p < end; ++p) {
      for (int k = 0; k < count; ++k, factor += kPadding) {
        double* entries = panel(p) + static_cast<std::size_t>(slots[k]) * kPadding;
        std::copy_n(entries, kPadding, factor);
        std::fill_n(entries, kPadding, 0.0);
      }
    }
    kernels_.add_rows_to_panels(panel(begin), end - begin, columns_, factors_.data(),
                                sources_.data(), count);
  }
  work_ += (80.0 + 1.5 * active_rows_) * columns_;
}

// Writes the tableau's rows from `first` on: each is its normal, with the basic columns replaced by
// their own rows.
void DenseTableau::append_rows(int first) {
  const int first_panel = first / kPadding;
  int count = 0;
  for (int r = 0; r < first; ++r) {
    if (row_variables_[r] >= columns_) continue;
    listed_[count] = row_variables_[r];
    sources_[count++] = row_start(r);
  }
  write_normals(first, rows_, slot_variables_.first(columns_), panel(first_panel));
  if (first % kPadding != 0) std::fill_n(factors_.begin(), count * kPadding, 0.0);
  write_normals(first, rows_, listed_.first(count), factors_.data());
  if (count > 0 && first < rows_) {
    kernels_.add_rows_to_panels(panel(first_panel), panel_count() - first_panel, columns_,
                                factors_.data(), sources_.data(), count);
  }
  kernels_.weigh_panels(panels_.data(), panel_count(), columns_, weights_.data());
  work_ += ((rows_ - first) * (2.0 + 0.15 * count) + 0.25 * rows_) * columns_;
}

}  // namespace smm
