// The dense tableau's data and its factorisation.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/lp/scaling.hpp"
#include "core/surface/tolerances.hpp"
#include "core/surface/vertex/dense_tableau.hpp"

namespace smm {
namespace {

// About a millisecond.
constexpr double kWorkPerBudgetCheck = 3e6;
constexpr int kSampledRows = 256;

int most_watched(int columns, const RowShare& share) {
  return std::min(share.total(), 3 * columns + 64 * share.team().size());
}

}  // namespace

double DenseTableau::bytes_needed(const Matrix& matrix, const RowShare& share) {
  const double rows = padded(most_watched(matrix.columns(), share)) + kPadding;
  const double width = padded(matrix.columns());
  return 3.0 * sizeof(double) * rows * width + 400.0 * (rows + width) + 5.0 * matrix.rows();
}

DenseTableau::DenseTableau(const Matrix& matrix, const RowShare& share, RowValues& values,
                           Arena& arena)
    : Tableau(matrix.columns(), most_watched(matrix.columns(), share), matrix.columns(), arena),
      share_(share),
      values_(values),
      width_(padded(matrix.columns())),
      watched_(arena.take<int>(most_rows())),
      is_watched_(arena.filled<char>(matrix.rows())),
      normals_(arena.take<double>(static_cast<std::size_t>(most_rows()) * width_)),
      panels_(arena.take<double>(static_cast<std::size_t>(padded(most_rows())) * matrix.columns())),
      places_(arena.take<int>(matrix.columns() + most_rows())),
      row_(arena.take<double>(width_)),
      column_(arena.take<double>(padded(most_rows()) + kPadding)),
      by_column_(arena.filled<double>(width_)),
      by_slot_(arena.take<double>(width_)),
      by_row_(arena.take<double>(column_.size())),
      factors_(arena.take<double>(column_.size() * (std::min(most_rows(), matrix.columns()) + 2) +
                                  2 * static_cast<std::size_t>(width_))),
      sources_(arena.take<double*>(most_rows() + 1)),
      listed_(arena.take<int>(std::max(matrix.rows(), most_rows()) + kPadding)),
      chosen_(arena.take<int>(most_rows())) {
  columns_ = slots_ = matrix.columns();
  std::fill_n(variables_.log_length.begin(), columns_ + most_rows(), 0.0F);
}

void DenseTableau::load(const LpView& problem, const Changes& changes) {
  problem_ = problem;
  if (changes.matrix) {
    scale_columns();
    load_normals(0);
    mark_stale();
  }
  if (changes.matrix || changes.sides) {
    load_columns_sides(problem);
    load_row_sides(0);
    find_unit();
  }
  if (changes.matrix || changes.cost) load_costs(problem);
}

// From a sample of the rows: the scales need only be about right.
void DenseTableau::scale_columns() {
  const RowSource sample = problem_.matrix.sample(std::max(kSampledRows, columns_));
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
  share_.team().sum(squares);
  has_unit_scales_ = are_even(squares);
  if (has_unit_scales_) {
    std::fill_n(variables_.scale.begin(), columns_, 1.0);
  } else {
    balance_columns(sample, share_.team(), variables_.scale, factors_);
  }
}

void DenseTableau::load_normals(int first) {
  const double* const scales = variables_.scale.data();
  for (int v = columns_ + first; v < variable_count(); ++v) {
    double* const out = normal(v);
    const int own = user_row(v);
    const Line line = own >= 0 ? problem_.matrix.row(own) : Line{{}, &own};
    const int size = static_cast<int>(line.values.size());
    if (line.columns == nullptr) {
      for (int j = 0; j < size; ++j) out[j] = line.values[j] * scales[j];
      for (int j = size; j < width_; ++j) out[j] = 0.0;
    } else {
      std::fill_n(out, width_, 0.0);
      for (int k = 0; k < size; ++k)
        out[line.columns[k]] = line.values[k] * scales[line.columns[k]];
    }
  }
  const std::size_t width = width_;
  share_.team().sum(normals_.subspan(first * width, (rows_ - first) * width));
  for (int v = columns_ + first; v < variable_count(); ++v)
    variables_.scale[v] = inverse_power_of_two(vectors_.normalise(normal(v), width_));
  work_ += (30.0 + width_) * (rows_ - first);
}

void DenseTableau::load_row_sides(int first) {
  const std::span<double> sides = factors_.first(2 * static_cast<std::size_t>(rows_ - first));
  for (std::size_t k = 0; k < sides.size(); k += 2) {
    const int own = share_.own(watched_[first + k / 2]);
    sides[k] = own >= 0 ? problem_.row_lower[own] : 0.0;
    sides[k + 1] = own >= 0 ? problem_.row_upper[own] : 0.0;
  }
  share_.team().sum(sides);
  for (std::size_t k = 0; k < sides.size(); k += 2)
    set_sides(columns_ + first + static_cast<int>(k / 2), sides[k], sides[k + 1]);
}

void DenseTableau::mark_stale() {
  is_stale_ = true;
  next_panel_ = -1;
}

void DenseTableau::forget_basis() {
  for (int v = columns_; v < variable_count(); ++v) {
    if (user_row(v) >= 0) is_watched_[user_row(v)] = 0;
  }
  rows_ = 0;
  std::fill_n(variables_.since.begin(), columns_, 0);
  std::fill_n(variables_.loose_value.begin(), columns_, 0.0);
  mark_stale();
}

void DenseTableau::crash() {
  forget_basis();
  for (int j = 0; j < columns_; ++j) variables_.side[j] = resting_side(j);
  watch_first_rows();
}

void DenseTableau::start_from(std::span<const std::int8_t> columns,
                              std::span<const std::int8_t> rows) {
  forget_basis();
  for (int j = 0; j < columns_; ++j) variables_.side[j] = static_cast<Side>(columns[j]);
  const Team& team = share_.team();
  int count = 0;
  for (int i = 0; i < std::ssize(rows); ++i) {
    listed_[count] = i;
    count += rows[i] != 0 ? 1 : 0;
  }
  // Where more are active than can be independent, some would be let go in any case.
  const int room = std::min(2 * columns_, most_rows()) - static_cast<int>(sum_before(count, team));
  watch(listed_.first(std::clamp(room, 0, count)));
  const std::span<double> sides = by_row_.first(rows_);
  for (int w = 0; w < rows_; ++w)
    sides[w] = user_row(columns_ + w) >= 0 ? rows[user_row(columns_ + w)] : 0;
  team.sum(sides);
  for (int w = 0; w < rows_; ++w) variables_.side[columns_ + w] = static_cast<Side>(sides[w]);
  watch_first_rows();
  sweep_stride_ = 1;
}

// Gauss-Jordan elimination of the active rows, a panel at a time; the other rows then follow.
bool DenseTableau::factorise(Budget& budget) {
  if (next_panel_ < 0) begin_factorisation();
  for (double next_check = work_ + kWorkPerBudgetCheck; next_panel_ * kPadding < active_rows_;) {
    if (work_ > next_check) {
      if (!budget.allows_work()) return false;
      next_check = work_ + kWorkPerBudgetCheck;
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

void DenseTableau::begin_factorisation() {
  for (int j = 0; j < columns_; ++j) slot_variables_[j] = places_[j] = j;
  int count = 0;
  for (const bool is_active : {true, false}) {
    active_rows_ = count;
    for (int v = columns_; v < variable_count(); ++v) {
      if ((variables_.side[v] != Side::basic) != is_active) continue;
      places_[v] = count;
      row_variables_[count++] = v;
    }
  }
  std::fill(panel(0), panel(padded(active_rows_) / kPadding), 0.0);
  for (int r = 0; r < active_rows_; ++r) {
    const double* from = normal(row_variables_[r]);
    double* to = row_start(r);
    for (std::size_t j = 0; j < static_cast<std::size_t>(columns_); ++j) to[j * kPadding] = from[j];
  }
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
    int slot = -1;
    double largest = kDependence;
    for (int s = 0; s < columns_; ++s) {
      if (std::abs(row_[s]) > largest && variables_.side[slot_variables_[s]] == Side::basic) {
        largest = std::abs(row_[s]);
        slot = s;
      }
    }
    if (slot < 0) {
      variables_.side[row_variables_[r]] = Side::basic;
      continue;
    }
    write_new_row(slot, row_[slot]);
    std::copy_n(panel(index) + static_cast<std::size_t>(slot) * kPadding, kPadding,
                column_.begin());
    kernels_.pivot_panels(panel(index), 1, columns_, r % kPadding, slot, column_.data(),
                          by_slot_.data(), weights_.data());
    swap_variables(r, slot);
    sources_[count] = row_start(r);
    slots[count++] = slot;
  }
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
  const std::size_t n = columns_;
  std::fill(panel(padded(first) / kPadding), panel(panel_count()), 0.0);
  int count = 0;
  for (int r = 0; r < first; ++r) {
    if (row_variables_[r] >= columns_) continue;
    listed_[count] = row_variables_[r];
    sources_[count++] = row_start(r);
  }
  const std::size_t per_panel = static_cast<std::size_t>(count) * kPadding;
  std::fill_n(factors_.begin(), (panel_count() - first_panel) * per_panel, 0.0);
  for (int r = first; r < rows_; ++r) {
    const double* from = normal(row_variables_[r]);
    double* to = row_start(r);
    for (std::size_t s = 0; s < n; ++s)
      to[s * kPadding] = slot_variables_[s] < columns_ ? from[slot_variables_[s]] : 0.0;
    double* factor = factors_.data() + (r / kPadding - first_panel) * per_panel + r % kPadding;
    for (std::size_t k = 0; k < static_cast<std::size_t>(count); ++k)
      factor[k * kPadding] = from[listed_[k]];
  }
  if (count > 0 && first < rows_) {
    kernels_.add_rows_to_panels(panel(first_panel), panel_count() - first_panel, columns_,
                                factors_.data(), sources_.data(), count);
  }
  kernels_.weigh_panels(panels_.data(), panel_count(), columns_, weights_.data());
  work_ += ((rows_ - first) * (2.0 + 0.15 * count) + 0.25 * rows_) * columns_;
}

}  // namespace smm
