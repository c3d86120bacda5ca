#include "core/simplex/small/small_tableau.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/lp/scaling.hpp"
#include "core/lp/validation.hpp"
#include "core/simplex/tolerances.hpp"

namespace smm {
namespace {

using Strip = SmallArrays::Strip;

// Each window of it is a column's normal, and the first one is all zeros.
constexpr auto kOneHot = [] {
  std::array<double, std::size_t{2} * kSmallColumns> values{};
  values[kSmallColumns] = 1.0;
  return values;
}();

int most_walls(const Matrix& matrix) {
  return padded(std::min(matrix.rows(), kSmallWalls - matrix.columns()) + matrix.columns());
}

template <typename Visit>
void for_each_entry(const Matrix::Row& row, const Visit& visit) {
  const int size = static_cast<int>(row.values.size());
  if (row.columns == nullptr) {
    for (int j = 0; j < size; ++j) visit(j, row.values[j]);
  } else {
    for (int k = 0; k < size; ++k) visit(row.columns[k], row.values[k]);
  }
}

const double* unpack(const Matrix::Row& row, std::array<double, kSmallColumns>& values) {
  values.fill(0.0);
  for_each_entry(row, [&](int j, double value) { values[j] = value; });
  return values.data();
}

}  // namespace

double SmallTableau::bytes_needed(const Matrix& matrix) {
  return sizeof(double) * (Strip::kFirstSlot + matrix.columns()) *
         static_cast<double>(most_walls(matrix));
}

SmallTableau::SmallTableau(const Problem& problem, Arena& arena, InstructionSet set)
    : kernels_(small_kernels(set)),
      problem_(problem),
      holds_all_rows_(problem.matrix.rows() <= kSmallWalls - problem.matrix.columns()) {
  arrays_.columns = problem.matrix.columns();
  arrays_.panels =
      arena.take<double>(most_walls(problem.matrix) / kPadding * arrays_.panel_size()).data();
}

// From the start of a panel on; lanes beyond `end` stay empty. Returns the farthest row.
double SmallTableau::load_walls(int first, int end) {
  const int n = arrays_.columns;
  const Matrix& matrix = problem_.matrix;
  arrays_.panel_count = padded(end) / kPadding;

  WallSources sources;
  const auto set = [&](int wall, const double* normal, double lower, double upper) {
    sources.normals[wall] = normal;
    sources.lower[wall] = lower;
    sources.upper[wall] = upper;
  };
  for (int j = first; j < n; ++j)
    set(j, &kOneHot[kSmallColumns - j], problem_.lower[j], problem_.upper[j]);
  const double* const values = matrix.values().data();
  const std::ptrdiff_t stride = matrix.is_dense() ? n : 0;
  for (int wall = std::max(first, n); wall < end; ++wall) {
    const int row = user_rows_[wall];
    set(wall, values + row * stride, problem_.row_lower[row], problem_.row_upper[row]);
  }
  for (int wall = end; wall < padded(end); ++wall) set(wall, kOneHot.data(), kInfinity, kInfinity);
  if (matrix.is_dense()) return kernels_.load(arrays_, first, padded(end), sources);

  std::array<std::array<double, kSmallColumns>, kPadding> unpacked;
  double farthest = 0.0;
  for (; first < end; first += kPadding) {
    for (int wall = std::max(first, n); wall < std::min(first + kPadding, end); ++wall)
      sources.normals[wall] = unpack(matrix.row(user_rows_[wall]), unpacked[wall - first]);
    farthest = std::max(farthest, kernels_.load(arrays_, first, first + kPadding, sources));
  }
  return farthest;
}

// Each column goes where its cost points. One without a cost stays near the origin.
void SmallTableau::place_columns(double unit, std::span<double> x) {
  const double far = kSmallFar * unit;
  double farthest = unit;
  for (int j = 0; j < arrays_.columns; ++j) {
    double& lower = arrays_.at(j, Strip::kLower);
    double& upper = arrays_.at(j, Strip::kUpper);
    const double cost = arrays_.reduced_costs[j] = problem_.cost[j] * cost_scale_;
    double move = std::copysign(1.0, cost != 0.0 ? cost : std::abs(upper) - std::abs(lower));
    const double sides[] = {std::max(lower, std::min(upper, 0.0) - far),
                            std::min(upper, std::max(lower, 0.0) + far)};
    const int side = move > 0.0 ? 0 : 1;
    if (cost == 0.0 && std::min(-lower, upper) > far) {
      x[j] = 0.0;
      move = kEitherWay;
    } else {
      arrays_.at(j, Strip::kLower + side) = x[j] = sides[side];
    }
    arrays_.moves[j] = lower < upper ? move : 0.0;
    arrays_.ranges[j] = move == kEitherWay ? kInfinity : upper - lower;
    slot_walls_[j] = j;
    farthest = std::max(farthest, std::abs(x[j]));
  }
  has_far_bounds_ = farthest >= far;
  arrays_.margin = kSmallFeasibility * std::min(unit, 1.0) + kSmallValueNoise * farthest;
}

bool SmallTableau::start() {
  const int n = arrays_.columns;
  double least = kInfinity;
  double largest = 0.0;
  for (const double cost : problem_.cost) {
    least = std::min(least, cost != 0.0 ? std::abs(cost) : kInfinity);
    largest = std::max(largest, std::abs(cost));
  }
  cost_scale_ = (problem_.sense == Sense::minimize ? 1.0 : -1.0) *
                power_of_two(std::clamp(-rough_log2(largest), -200.0, 200.0));

  const int rows = problem_.matrix.rows();
  const int count = holds_all_rows_ ? rows : padded(n + 2 * batch()) - n;
  const int stride = holds_all_rows_ ? 1 : rows / count;
  for (int k = 0; k < count; ++k) user_rows_[n + k] = k * stride;
  const double unit = load_walls(0, n + count);

  std::array<double, kSmallColumns> x;
  std::ranges::fill(arrays_.reduced_costs, 0.0);
  std::ranges::fill(arrays_.moves, 0.0);
  place_columns(unit > 0.0 ? unit : 1.0, x);
  kernels_.express(arrays_, 0, x.data(), true);
  clock_ = 0;
  return largest <= kSmallCostRange * least;
}

// Moves them to the front, behind the columns' panels. Returns the wall after the last.
int SmallTableau::keep_active_rows() {
  const int first = padded(arrays_.columns);
  std::array<int, kSmallColumns> active;
  int end = first;
  for (int s = 0; s < arrays_.columns; ++s) {
    if (slot_walls_[s] < first) continue;
    active[end - first] = user_rows_[slot_walls_[s]];
    slot_walls_[s] = end++;
  }
  std::copy(active.begin(), active.begin() + (end - first), user_rows_ + first);
  return end;
}

void SmallTableau::watch(std::span<const int> rows, std::span<const double> x) {
  int first = arrays_.panel_count * kPadding;
  int end = first;
  if (first + std::ssize(rows) > kSmallWalls) {
    first = padded(arrays_.columns);
    end = keep_active_rows();
  }
  for (const int row : rows) user_rows_[end++] = row;
  load_walls(first, end);
  kernels_.express(arrays_, first / kPadding, x.data(), false);
}

// In the tableau's units.
double SmallTableau::side_of(int slot) const {
  const double move = arrays_.moves[slot];
  return move == kEitherWay
             ? 0.0
             : arrays_.at(slot_walls_[slot], move < 0.0 ? Strip::kUpper : Strip::kLower);
}

bool SmallTableau::rests_far_out() const {
  for (int j = 0; j < arrays_.columns; ++j) {
    if (std::abs(arrays_.at(j, Strip::kValue)) >= kFarDistance) return true;
  }
  if (!has_far_bounds_) return false;
  for (int s = 0; s < arrays_.columns; ++s) {
    const int j = slot_walls_[s];
    if (j >= arrays_.columns || arrays_.moves[s] == kEitherWay) continue;
    if (side_of(s) != (arrays_.moves[s] < 0.0 ? problem_.upper[j] : problem_.lower[j])) return true;
  }
  return false;
}

void SmallTableau::refine_point(std::span<double> x) const {
  const int n = arrays_.columns;
  std::array<double, kSmallColumns> residuals;
  for (int s = 0; s < n; ++s) {
    const int wall = slot_walls_[s];
    double value = 0.0;
    if (wall < n) {
      value = x[wall];
    } else {
      for_each_entry(problem_.matrix.row(user_rows_[wall]),
                     [&](int j, double entry) { value += entry * x[j]; });
    }
    residuals[s] = side_of(s) - value * arrays_.at(wall, Strip::kScale);
  }
  for (int j = 0; j < n; ++j) {
    const double* entries = &arrays_.at(j, Strip::kFirstSlot);
    double change = 0.0;
    for (std::ptrdiff_t s = 0; s < n; ++s) change += entries[s * kPadding] * residuals[s];
    x[j] += change;
  }
}

// Adding zero turns -0 into 0.
void SmallTableau::write_point(std::span<double> x, bool refines) const {
  const int n = arrays_.columns;
  for (int j = 0; j < n; ++j) x[j] = arrays_.at(j, Strip::kValue) + 0.0;
  if (refines || has_far_bounds_) refine_point(x);
  for (int s = 0; s < n; ++s) {
    if (slot_walls_[s] < n) x[slot_walls_[s]] = side_of(s) + 0.0;
  }
}

// What the multipliers of the active walls leave of the cost goes through the tableau once more.
void SmallTableau::refine_duals(std::span<double> by_slot) const {
  const int n = arrays_.columns;
  std::array<double, kSmallColumns> left;
  for (int j = 0; j < n; ++j) left[j] = problem_.cost[j] * cost_scale_;
  for (int s = 0; s < n; ++s) {
    const int wall = slot_walls_[s];
    const double dual = by_slot[s] * arrays_.at(wall, Strip::kScale);
    if (wall < n) {
      left[wall] -= dual;
    } else {
      for_each_entry(problem_.matrix.row(user_rows_[wall]),
                     [&](int j, double entry) { left[j] -= dual * entry; });
    }
  }
  for (int s = 0; s < n; ++s) {
    double change = 0.0;
    for (int j = 0; j < n; ++j) change += left[j] * arrays_.at(j, Strip::kFirstSlot + s);
    by_slot[s] += change;
  }
}

void SmallTableau::write_duals(std::span<double> duals, bool refines) const {
  const int n = arrays_.columns;
  std::array<double, kSmallColumns> by_slot;
  std::ranges::copy(arrays_.reduced_costs, by_slot.begin());
  if (refines) refine_duals(by_slot);
  for (int s = 0; s < n; ++s) {
    const int wall = slot_walls_[s];
    const double dual = by_slot[s];
    // A multiplier that points to the side on which its row does not rest is noise.
    if (wall >= n && dual != 0.0 && dual * arrays_.moves[s] >= 0.0)
      duals[user_rows_[wall]] = dual * arrays_.at(wall, Strip::kScale) / cost_scale_;
  }
}

// Where both sides are the same, the one that counts is that to which the multiplier points.
void SmallTableau::write_basis(Basis& basis) const {
  std::ranges::fill(basis.columns, 0);
  std::ranges::fill(basis.rows, 0);
  for (int s = 0; s < arrays_.columns; ++s) {
    const int wall = slot_walls_[s];
    const double move = arrays_.moves[s];
    if (move == kEitherWay) continue;
    (wall < arrays_.columns ? basis.columns[wall] : basis.rows[user_rows_[wall]]) =
        (move != 0.0 ? move : arrays_.reduced_costs[s]) < 0.0 ? 1 : -1;
  }
}

}  // namespace smm
