// The working set: which rows the dense tableau watches.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/simplex/dense_tableau.hpp"

namespace smm {
namespace {

// A problem of no more rows than this needs no working set.
constexpr int kAlwaysWatched = 48;
// Rows that one sweep takes in, unless there are very few columns; or so few have moved that sweeps
// are cheap.
constexpr int kLeastBatch = 24;
constexpr int kLeastCheapBatch = 8;
// After so many sweeps in a row that found nothing, the problem is moving slowly. Each solve pays
// for all watched rows, and few of the slack ones will be needed soon.
constexpr int kCalmSweeps = 8;

}  // namespace

// Where a step on all rows costs little more than the sweeps would, all are watched.
void DenseTableau::watch_first_rows() {
  const int rows = problem_.matrix.rows();
  if (rows <= std::min(most_rows(), kAlwaysWatched)) {
    int count = 0;
    for (int i = 0; i < rows; ++i) {
      if (is_watched_[i] == 0) listed_[count++] = i;
    }
    watch(listed_.first(count));
  }
  find_unit();
}

// Appends these rows to the watched ones, as basic variables.
void DenseTableau::watch(std::span<const int> rows) {
  const int first = rows_;
  rows_ += static_cast<int>(rows.size());
  for (int r = first; r < rows_; ++r) {
    const int v = columns_ + r;
    user_rows_[r] = rows[r - first];
    is_watched_[user_rows_[r]] = 1;
    row_variables_[r] = v;
    places_[v] = r;
    variables_.side[v] = Side::basic;
    variables_.cost[v] = variables_.loose_value[v] = 0.0;
  }
  load_normals(first);
  load_row_sides(first);
}

// Gives a row's variable another number. Its normal and its place are left to the caller.
void DenseTableau::move_variable(int from, int to) {
  user_rows_[to - columns_] = user_row(from);
  for (const std::span<double> array :
       {variables_.lower, variables_.upper, variables_.scale, variables_.loose_value})
    array[to] = array[from];
  variables_.side[to] = variables_.side[from];
}

// The last row of the tableau takes the row's place, and the last variable its variable's.
void DenseTableau::unwatch(int row) {
  const int gone = row_variables_[row];
  is_watched_[user_row(gone)] = 0;
  const int last = --rows_;
  double* to = row_start(row);
  double* from = row_start(last);
  for (std::size_t s = 0; s < static_cast<std::size_t>(columns_) * kPadding; s += kPadding) {
    to[s] = from[s];
    from[s] = 0.0;
  }
  row_variables_[row] = row_variables_[last];
  places_[row_variables_[row]] = row;

  const int moved = variable_count();
  if (moved == gone) return;
  std::copy_n(normal(moved), width_, normal(gone));
  move_variable(moved, gone);
  places_[gone] = places_[moved];
  (variables_.side[gone] == Side::basic ? row_variables_ : slot_variables_)[places_[gone]] = gone;
  work_ += 4.0 * columns_;
}

// Keeps the active rows, and the nearest `keep` of the others.
void DenseTableau::drop_slack_rows(std::span<const double> x, bool is_ray, int keep) {
  for (int j = 0; j < columns_; ++j) by_column_[j] = x[j] / variables_.scale[j];
  vectors_.multiply(normals_.data(), rows_, width_, by_column_.data(), by_row_.data());
  int count = 0;
  for (int r = 0; r < rows_; ++r) {
    const int v = row_variables_[r];
    if (v < columns_) continue;
    const auto side = [&](double value) { return is_ray && std::isfinite(value) ? 0.0 : value; };
    const double value = by_row_[v - columns_];
    const double slack =
        std::min(side(variables_.upper[v]) - value, value - side(variables_.lower[v]));
    column_[r] = std::isnan(slack) ? 0.0 : slack;
    listed_[count++] = r;
  }
  if (count <= keep) return;
  const std::span<int> dropped = listed_.subspan(keep, count - keep);
  std::ranges::nth_element(listed_.first(count), dropped.begin(), {},
                           [&](int r) { return column_[r]; });
  std::ranges::sort(dropped, std::greater<>());
  for (const int r : dropped) unwatch(r);
}

void DenseTableau::watch_rows(std::span<const int> rows) {
  int count = 0;
  for (const int i : rows) {
    if (is_watched_[i] == 0 && rows_ + count < most_rows()) listed_[count++] = i;
  }
  if (count == 0) return;
  const int first = rows_;
  watch(listed_.first(count));
  is_stale_ ? mark_stale() : append_rows(first);
}

bool DenseTableau::watch_more(const Probe& probe) {
  if (holds_all_rows()) return false;
  const auto active = static_cast<int>(
      std::ranges::count_if(row_variables_.first(rows_), [&](int v) { return v < columns_; }));
  const int least = sweep_.is_cheap() ? kLeastCheapBatch : std::min(kLeastBatch, 4 + 2 * columns_);
  const int batch = std::max(least, active / 2);
  const std::span<const int> chosen = sweep_.find(
      probe, batch, {is_watched_, has_unit_scales_ ? std::span<double>() : variables_.scale});
  work_ += sweep_.take_work();
  if (chosen.empty()) {
    idle_sweeps_ = std::min(idle_sweeps_ + 1, kCalmSweeps);
    return false;
  }

  const bool is_calm = std::exchange(idle_sweeps_, 0) == kCalmSweeps;
  const int keep = is_calm ? std::min(batch, 2 * static_cast<int>(chosen.size())) : batch;
  if (rows_ - active > keep + keep / 2) drop_slack_rows(probe.x, probe.is_ray, keep);
  const int first = rows_;
  watch(chosen);
  append_rows(first);
  return true;
}

}  // namespace smm
