// The sparse tableau's data and basis. What a step needs is in sparse_tableau.cpp.
#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

#include "core/lp/scaled_lines.hpp"
#include "core/lp/scaling.hpp"
#include "core/simplex/outcome.hpp"
#include "core/simplex/sparse_tableau.hpp"
#include "core/simplex/tolerances.hpp"
#include "core/support/memory.hpp"

namespace smm {
namespace {

// Of address space, in all pools together.
constexpr double kBytesPerFill = 120.0;
constexpr std::size_t kUsualFillPerEntry = 8;

FactorRoom room_for(const Matrix& matrix, double growth = 1.0) {
  const double n = matrix.columns();
  const auto side = static_cast<std::size_t>(std::min<double>(matrix.rows(), growth * n));
  const auto entries =
      static_cast<std::size_t>(growth * static_cast<double>(matrix.values().size()));
  const bool holds_worst = n <= kMostColumnsWithFullRoom &&
                           fits_in_memory(2.0 * kBytesPerFill * static_cast<double>(side * side));
  return {matrix.rows(), static_cast<int>(side), entries,
          holds_worst ? side * side
                      : std::min(side * side, spare_entries(kUsualFillPerEntry * entries))};
}

}  // namespace

SparseFactors::SparseFactors(const Matrix& matrix, double growth)
    : room(room_for(matrix, growth)), lu(room, arena) {}

bool SparseFactors::has_room_for(const Matrix& matrix) const {
  const FactorRoom needed = room_for(matrix);
  return needed.rows == room.rows && needed.columns <= room.columns &&
         needed.entries <= room.entries && needed.fill <= room.fill;
}

double SparseTableau::bytes_needed(const Matrix& matrix) {
  return 150.0 * static_cast<double>(matrix.values().size()) +
         400.0 * (1.0 * matrix.rows() + matrix.columns());
}

SparseTableau::SparseTableau(const Matrix& matrix, Arena& arena, SparseFactors* factors,
                             const SharedMatrix* shared)
    : Tableau(matrix.columns(), matrix.rows(), matrix.columns() + matrix.rows(), arena),
      shared_(shared),
      own_columns_(take_lines(most_slots(), matrix.values().size() + matrix.rows(), arena)),
      by_rows_(take_lines(matrix.rows(), matrix.values().size(), arena)),
      nonbasic_ends_(arena.take<int>(matrix.rows())),
      lu_(factors != nullptr ? factors->lu : arena.make<SparseLu>(room_for(matrix), arena)),
      offered_(arena.take<int>(matrix.columns())),
      is_open_(arena.take<char>(matrix.rows())),
      ranks_(arena.reserve<int>(most_slots())),
      rows_of_(arena.take<int>(most_slots())),
      threshold_(kMarkowitzThreshold),
      inverse_row_(matrix.rows() + SparseLu::kMostUpdates, arena),
      row_(most_slots(), arena),
      column_(matrix.rows(), arena),
      packed_(most_slots() + SparseLu::kMostUpdates, arena),
      sums_(arena.filled<double>(padded(most_slots()))),
      duals_(arena.take<double>(matrix.rows())),
      scratch_(arena.take<double>(2 * static_cast<std::size_t>(most_slots()) + matrix.columns())) {
  std::iota(slot_variables_.begin(), slot_variables_.end(), 0);
  std::iota(user_rows_.begin(), user_rows_.end(), 0);
}

void SparseTableau::load(const LpView& problem, const Changes& changes) {
  if (changes.matrix) load_matrix(problem.matrix);
  if (changes.has_few_sides()) {
    for (const int v : changes.walls) {
      const int i = v - columns_;
      set_sides(v, i < 0 ? problem.lower[v] : problem.row_lower[i],
                i < 0 ? problem.upper[v] : problem.row_upper[i]);
    }
    find_unit();
  } else if (changes.matrix || changes.sides) {
    if (changes.matrix || changes.bounds) load_columns_sides(problem);
    for (int i = 0; i < rows_; ++i)
      set_sides(columns_ + i, problem.row_lower[i], problem.row_upper[i]);
    find_unit();
    work_ += 4.0 * slots_;
  }
  if (changes.matrix || changes.cost) load_costs(problem);
}

// New columns leave the basis as it is, and so its factors, if the scales stay too.
void SparseTableau::extend(const SparseTableau& narrower, const LpView& problem) {
  assert(!narrower.is_stale_ && &narrower.lu_ == &lu_);
  const int first_new = narrower.columns_;
  const int added = problem.matrix.columns() - first_new;
  const auto renumbered = [&](int v) { return v < first_new ? v : v + added; };
  for (int v = 0; v < narrower.slots_; ++v)
    variables_.scale[renumbered(v)] = narrower.variables_.scale[v];
  scale_new_columns(problem.matrix, narrower);
  load_lines(problem.matrix, false, nullptr);
  load(problem, {.sides = true, .cost = true});

  forget_basis();
  for (int v = 0; v < narrower.slots_; ++v) {
    variables_.side[renumbered(v)] = narrower.variables_.side[v];
    variables_.loose_value[renumbered(v)] = narrower.variables_.loose_value[v];
  }
  for (int j = first_new; j < columns_; ++j) variables_.side[j] = resting_side(j);
  for (int r = 0; r < rows_; ++r) {
    row_variables_[r] = renumbered(narrower.row_variables_[r]);
    rows_of_[row_variables_[r]] = r;
    weights_[r] = narrower.weights_[r];
  }
  partition_rows();
  is_partitioned_ = true;
  is_stale_ = is_new_basis_ = false;
  threshold_ = narrower.threshold_;
  updates_ = narrower.updates_;
}

// So that no entry is larger than is usual in its row, which has a length near 1.
void SparseTableau::scale_new_columns(const RowSource& matrix, const SparseTableau& narrower) {
  const int first_new = narrower.columns_;
  const std::span<double> exponents = variables_.scale.first(matrix.columns()).subspan(first_new);
  std::ranges::fill(exponents, kInfinity);
  for (int i = 0; i < matrix.rows(); ++i) {
    const Line line = matrix.row(i);
    const double usual = rough_log2(narrower.variables_.scale[first_new + i]) -
                         0.5 * rough_log2(1.0 + narrower.by_rows_.size(i));
    for (std::size_t k = line.values.size(); k-- > 0 && line.column(k) >= first_new;) {
      double& exponent = exponents[line.column(k) - first_new];
      if (line.values[k] != 0.0) exponent = std::min(exponent, usual - rough_log2(line.values[k]));
    }
  }
  for (double& value : exponents) value = value < kInfinity ? column_scale_for(value) : 1.0;
}

void SparseTableau::load_matrix(const RowSource& matrix) {
  const bool is_shared = shared_ != nullptr && !shared_->scales.empty() &&
                         matrix.matrix() != nullptr && shared_->is_same_as(*matrix.matrix());
  if (is_shared) {
    std::ranges::copy(shared_->scales, variables_.scale.begin());
    load_lines(matrix, false, &shared_->columns);
  } else {
    find_column_scales(matrix, variables_.scale, scratch_);
    load_lines(matrix, true, nullptr);
  }
}

// The columns have their scales.
void SparseTableau::load_lines(const RowSource& matrix, bool finds_row_scales,
                               const CompressedLines* known_columns) {
  columns_ = matrix.columns();
  rows_ = matrix.rows();
  slots_ = variable_count();
  write_scaled_rows(matrix, variables_.scale, finds_row_scales, by_rows_);
  if (known_columns == nullptr) write_scaled_columns(matrix, by_rows_, own_columns_);
  by_columns_ = known_columns != nullptr ? *known_columns : own_columns_;
  std::fill_n(variables_.cost.begin() + columns_, rows_, 0.0);
  work_ += 60.0 * by_rows_.starts[rows_] + 30.0 * slots_;
  is_partitioned_ = false;
  mark_stale();
}

void SparseTableau::mark_stale() {
  is_stale_ = true;
  is_factorising_ = false;
}

void SparseTableau::forget_basis() {
  std::fill_n(rows_of_.begin(), slots_, -1);
  std::fill_n(row_variables_.begin(), rows_, -1);
  std::fill_n(weights_.begin(), padded(rows_), 1.0);
  std::fill_n(variables_.loose_value.begin(), slots_, 0.0);
  is_new_basis_ = true;
  is_partitioned_ = false;
  threshold_ = kMarkowitzThreshold;
  mark_stale();
}

void SparseTableau::start_from(std::span<const std::int8_t> columns,
                               std::span<const std::int8_t> rows) {
  forget_basis();
  for (int j = 0; j < columns_; ++j) variables_.side[j] = static_cast<Side>(columns[j]);
  for (int i = 0; i < rows_; ++i) variables_.side[columns_ + i] = static_cast<Side>(rows[i]);
}

// The factorisation picks its pivots for sparsity, and leaves the columns that find none on their
// bounds. Each of those then gives way to a likelier wall, if one is independent of the others.
void SparseTableau::start_ranked(const BasisView& basis, const Ranking& ranking, Budget& budget) {
  start_from(basis.columns, basis.rows);
  std::fill_n(ranks_.begin(), slots_, slots_);
  for (int k = 0; k < std::ssize(ranking.walls); ++k) ranks_[ranking.walls[k]] = k;
  for (int j = 0; j < columns_; ++j) {
    if (is_stale_ && !factorise(budget)) return;
    if (basis.columns[j] != 0 || variables_.side[j] == Side::basic) continue;
    if (!budget.allows_work()) return;
    replace_by_likelier(j, ranking);
  }
}

void SparseTableau::replace_by_likelier(int variable, const Ranking& ranking) {
  const Line pivots = column(variable);
  int best = -1;
  int best_rank = ranks_[variable];
  double pivot = 0.0;
  for (std::size_t k = 0; k < pivots.values.size(); ++k) {
    const int rank = ranks_[row_variables_[pivots.columns[k]]];
    if (rank >= best_rank || std::abs(pivots.values[k]) < kLeastMovePivot) continue;
    best = pivots.columns[k];
    best_rank = rank;
    pivot = pivots.values[k];
  }
  if (best < 0 || !pivots_agree(entry_at(row(best), variable), pivot)) return;
  const int leaving = row_variables_[best];
  variables_.side[variable] = Side::basic;
  variables_.side[leaving] = static_cast<Side>(ranking.sides[leaving]);
  exchange(best, variable, pivot);
}

// Free columns belong in every basis and the values of equalities in none, so the one kind is
// offered in place of the other, and the factorisation keeps what it can.
void SparseTableau::crash() {
  forget_basis();
  bool has_free = false;
  for (int j = 0; j < columns_; ++j) {
    const Side side = resting_side(j);
    has_free = has_free || side == Side::loose;
    variables_.side[j] = side == Side::loose ? Side::basic : side;
  }
  for (int v = columns_; v < slots_; ++v) {
    const bool gives_way = has_free && variables_.lower[v] >= variables_.upper[v];
    variables_.side[v] = gives_way ? Side::lower : Side::basic;
  }
}

// At most as many of each kind as a basis can have, which bounds the fill.
void SparseTableau::offer_basis() {
  const int most = std::min(rows_, columns_);
  int open = 0;
  for (int i = 0; i < rows_; ++i) {
    is_open_[i] = variables_.side[columns_ + i] != Side::basic && open < most ? 1 : 0;
    open += is_open_[i];
  }
  int count = 0;
  for (int j = 0; j < columns_ && count < most; ++j) {
    offered_[count] = j;
    count += variables_.side[j] == Side::basic ? 1 : 0;
  }
  lu_.begin(by_columns_, offered_.first(count), is_open_.first(rows_), threshold_);
}

bool SparseTableau::factorise(Budget& budget) {
  if (!std::exchange(is_factorising_, true)) offer_basis();
  if (!lu_.finish(budget)) return false;
  adopt_basis();
  if (!std::exchange(is_partitioned_, true)) partition_rows();
  is_stale_ = is_factorising_ = is_new_basis_ = false;
  updates_ = 0;
  return true;
}

// A variable that stays basic keeps its row of the tableau, and so its weight.
void SparseTableau::adopt_basis() {
  const std::span<const int> pivots = lu_.pivot_columns();
  const auto variable_at = [&](int i) { return pivots[i] < 0 ? columns_ + i : pivots[i]; };
  bool is_same = !is_new_basis_;
  for (int i = 0; i < rows_; ++i) is_same = is_same && rows_of_[variable_at(i)] >= 0;
  if (!is_same) {
    // A basis that the walk has made and that turns out singular calls for more careful pivots.
    if (!is_new_basis_) {
      threshold_ = kCarefulThreshold;
      ++singular_bases_;
    }
    is_partitioned_ = false;
    for (int i = 0; i < rows_; ++i) sums_[variable_at(i)] = 1.0;
    for (int v = 0; v < slots_; ++v) {
      if (std::exchange(sums_[v], 0.0) != 0.0) {
        variables_.side[v] = Side::basic;
      } else if (variables_.side[v] == Side::basic) {
        variables_.side[v] = resting_side(v);
        if (rows_of_[v] >= 0) row_variables_[std::exchange(rows_of_[v], -1)] = -1;
      }
    }
    for (int i = 0, row = 0; i < rows_; ++i) {
      if (rows_of_[variable_at(i)] >= 0) continue;
      while (row_variables_[row] >= 0) ++row;
      row_variables_[row] = variable_at(i);
      rows_of_[variable_at(i)] = row;
      weights_[row] = 1.0;
    }
  }
  for (int i = 0; i < rows_; ++i) lu_.set_position(i, rows_of_[variable_at(i)]);
  work_ += 6.0 * rows_ + 2.0 * columns_;
}

void SparseTableau::partition_rows() {
  for (int i = 0; i < rows_; ++i) {
    int end = by_rows_.starts[i + 1];
    for (int e = end - 1; e >= by_rows_.starts[i]; --e) {
      if (rows_of_[by_rows_.indices[e]] < 0) continue;
      --end;
      std::swap(by_rows_.indices[e], by_rows_.indices[end]);
      std::swap(by_rows_.values[e], by_rows_.values[end]);
    }
    nonbasic_ends_[i] = end;
  }
  work_ += 6.0 * by_rows_.starts[rows_];
}

}  // namespace smm
