// The working set: which rows the dense tableau watches.
#include <algorithm>
#include <cmath>

#include "core/lp/validation.hpp"
#include "core/surface/vertex/dense_tableau.hpp"

namespace smm {
namespace {

// A sweep that is not complete reads runs of this many rows, evenly spread.
constexpr int kRunRows = 32;
// Each time that such a sweep finds nothing, the next reads this many times as much.
constexpr int kSweepGrowth = 8;
// Of the violated rows, this many are weighed for each that is taken.
constexpr int kWeighedPerTaken = 8;
// A problem of no more rows than this needs no working set.
constexpr int kAlwaysWatched = 48;
// Rows that one sweep takes in, unless there are very few columns.
constexpr int kLeastBatch = 24;

}  // namespace

// Where a step on all rows costs little more than the sweeps would, all are watched. Else the first
// sweeps read only a sample, since a sample's optimum is violated by few.
void DenseTableau::watch_first_rows() {
  const int own_rows = problem_.matrix.rows();
  if (share_.total() <= std::min(most_rows(), kAlwaysWatched)) {
    int count = 0;
    for (int i = 0; i < own_rows; ++i) {
      if (is_watched_[i] == 0) listed_[count++] = i;
    }
    watch(listed_.first(count));
  }
  find_unit();
  sweep_stride_ = 1;
  while (share_.total() / (sweep_stride_ * kSweepGrowth) > 2 * (columns_ + kRunRows))
    sweep_stride_ *= kSweepGrowth;
}

// Appends these rows of each member to the watched ones, as basic variables.
void DenseTableau::watch(std::span<const int> own_rows) {
  const Team& team = share_.team();
  const int first = rows_;
  const int own = static_cast<int>(own_rows.size());
  const int offset = team.size() == 1 ? first : first + static_cast<int>(sum_before(own, team));
  rows_ += static_cast<int>(team.sum(own));
  for (int r = first; r < rows_; ++r) {
    const int v = columns_ + r;
    const bool is_own = r >= offset && r < offset + own;
    user_rows_[r] = is_own ? own_rows[r - offset] : -1;
    if (is_own) is_watched_[user_rows_[r]] = 1;
    row_variables_[r] = v;
    places_[v] = r;
    variables_.side[v] = Side::basic;
    variables_.cost[v] = variables_.loose_value[v] = 0.0;
    variables_.since[v] = 0;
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
  variables_.since[to] = variables_.since[from];
}

// The last row of the tableau takes the row's place, and the last variable its variable's.
void DenseTableau::unwatch(int row) {
  const int gone = row_variables_[row];
  if (user_row(gone) >= 0) is_watched_[user_row(gone)] = 0;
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

// Lists this member's rows that may be violated, and keeps their values.
std::span<int> DenseTableau::sweep(const Probe& probe) {
  const int rows = problem_.matrix.rows();
  const int run = sweep_stride_ == 1 ? rows : kRunRows;
  int count = 0;
  for (int begin = 0; begin < rows; begin += run * sweep_stride_) {
    const int end = std::min(begin + run, rows);
    swept_values_ = sweep_stride_ == 1 ? values_.at(probe.x) : values_.at(probe.x, begin, end);
    count +=
        kernels_.list_beyond(swept_values_.data(), problem_.row_lower.data(),
                             problem_.row_upper.data(), probe.is_ray, begin, end, &listed_[count]);
  }
  work_ += share_.total() * (3.0 + 0.3 * columns_) / sweep_stride_;
  return listed_.first(count);
}

// The squared distance in scaled units; 0 where it is within the tolerance.
double DenseTableau::violation(int own_row, const Probe& probe) const {
  const double value = swept_values_[own_row];
  const auto side = [&](double given, double absent) {
    return std::abs(given) >= kHuge ? absent : probe.is_ray ? 0.0 : given;
  };
  const double beyond = std::max(side(problem_.row_lower[own_row], -kInfinity) - value,
                                 value - side(problem_.row_upper[own_row], kInfinity)) -
                        probe.relative * std::abs(value);
  if (!(beyond > 0.0)) return 0.0;
  const Line line = problem_.matrix.row(own_row);
  const int size = static_cast<int>(line.values.size());
  double squares = 0.0;
  if (has_unit_scales_ && size > kPadding) {
    squares = vectors_.dot(line.values.data(), line.values.data(), size);
  } else {
    for (int k = 0; k < size; ++k) {
      const double entry = line.values[k] * variables_.scale[line.column(k)];
      squares += entry * entry;
    }
  }
  // Once watched, the row has a length near 1, not exactly 1, and must still be seen to be
  // violated.
  const double distance = beyond * beyond / (squares > 0.0 ? squares : 1.0);
  return distance > 2.0 * probe.margin * probe.margin ? distance : 0.0;
}

// The worst row of each of `count` parts of the list. The worst of all would be too much alike.
std::span<int> DenseTableau::choose_rows(std::span<int> listed, const Probe& probe, int count) {
  const auto is_known = [&](int i) { return is_watched_[i] != 0; };
  if (std::ssize(listed) < 8 * static_cast<std::ptrdiff_t>(most_rows()))
    listed = listed.first(std::remove_if(listed.begin(), listed.end(), is_known) - listed.begin());
  const std::size_t parts = std::min<std::size_t>(count, listed.size());
  std::size_t chosen = 0;
  for (std::size_t part = 0; part < parts; ++part) {
    const std::size_t begin = listed.size() * part / parts;
    const std::size_t end = listed.size() * (part + 1) / parts;
    int worst = -1;
    double largest = 0.0;
    // A sample of the part will do, unless that holds no row that is violated beyond the tolerance.
    for (std::size_t k = begin; k < end;
         k += worst < 0 ? 1 : 1 + (end - begin) / kWeighedPerTaken) {
      const double distance = is_known(listed[k]) ? 0.0 : violation(listed[k], probe);
      work_ += 40.0 + columns_;
      if (distance <= largest) continue;
      largest = distance;
      worst = listed[k];
    }
    if (worst >= 0) listed[chosen++] = worst;
  }
  return listed.first(chosen);
}

bool DenseTableau::watch_more(const Probe& probe) {
  if (holds_all_rows()) return false;
  const Team& team = share_.team();
  const auto active = static_cast<int>(
      std::ranges::count_if(row_variables_.first(rows_), [&](int v) { return v < columns_; }));
  const int batch = std::max(std::min(kLeastBatch, 4 + 2 * columns_), active / 2);
  const int own_batch = (batch + team.size() - 1) / team.size();
  std::span<int> chosen;
  int total = 0;
  for (;; sweep_stride_ /= kSweepGrowth) {
    chosen = choose_rows(sweep(probe), probe, own_batch);
    total = static_cast<int>(team.sum(static_cast<double>(chosen.size())));
    if (sweep_stride_ == 1 || 4 * total > batch) break;
  }
  if (total == 0) return false;

  std::ranges::copy(chosen, chosen_.begin());
  if (rows_ - active > batch + batch / 2) drop_slack_rows(probe.x, probe.is_ray, batch);
  const int first = rows_;
  watch(chosen_.first(chosen.size()));
  append_rows(first);
  return true;
}

}  // namespace smm
