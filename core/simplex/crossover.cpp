#include "core/simplex/crossover.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/row_product.hpp"
#include "core/simplex/outcome.hpp"

namespace smm {
namespace {

// Cycles of a push, beside those of the tableau.
constexpr double kPushWork = 500.0;

// Harris's ratio test along a line, for a step of up to `length`, which it shortens. room(index,
// rate) is how far that entry may move in the direction of its rate. Returns the position of the
// one that stops the step, or -1.
template <typename Room>
int find_stop(const Line& line, double direction, double overshoot, double& length,
              const Room& room) {
  const auto size = static_cast<int>(line.values.size());
  double reach = length;
  for (int k = 0; k < size; ++k) {
    const double speed = std::abs(line.values[k]);
    if (speed < kPushPivot) continue;
    const double limit = room(line.column(k), direction * line.values[k]) + overshoot;
    if (limit < reach * speed) reach = limit / speed;
  }
  if (reach == length) return -1;
  int stop = -1;
  double fastest = 0.0;
  for (int k = 0; k < size; ++k) {
    const double speed = std::abs(line.values[k]);
    if (speed < kPushPivot || speed <= fastest) continue;
    const double own = room(line.column(k), direction * line.values[k]) / speed;
    if (own > reach) continue;
    stop = k;
    fastest = speed;
    length = own;
  }
  return stop;
}

}  // namespace

Crossover::Crossover(Tableau& tableau, const LpView& problem, std::span<const double> x,
                     std::span<const double> duals)
    : tableau_(tableau),
      variables_(tableau.variables()),
      values_(x.begin(), x.end()),
      reduced_costs_(problem.cost.begin(), problem.cost.end()),
      weights_(tableau.variable_count()),
      point_(x.size()) {
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const Line row = problem.matrix.row(i);
    for (std::size_t k = 0; k < row.values.size(); ++k)
      reduced_costs_[row.column(k)] -= duals[i] * row.values[k];
    values_.push_back(product(row, x));
    reduced_costs_.push_back(duals[i]);
  }
  for (int v = 0; v < tableau.variable_count(); ++v) {
    values_[v] /= variables_.scale[v];
    reduced_costs_[v] *= variables_.scale[v] / tableau.cost_unit();
    make_complementary(v);
  }
  offer_basis();
}

Side Crossover::side_of(int v) const {
  if (values_[v] <= variables_.lower[v]) return Side::lower;
  return values_[v] >= variables_.upper[v] ? Side::upper : Side::loose;
}

// Of the distance to the nearer bound and the reduced cost, the smaller becomes zero.
void Crossover::make_complementary(int v) {
  const double lower = variables_.lower[v];
  const double upper = variables_.upper[v];
  double& value = values_[v];
  double& cost = reduced_costs_[v];
  if (lower >= upper) {
    value = lower;
    return;
  }
  const bool is_lower = value - lower <= upper - value;
  const double distance = std::max(is_lower ? value - lower : upper - value, 0.0) / tableau_.unit();
  const double size = std::max(is_lower ? cost : -cost, 0.0);
  weights_[v] = (distance + kFactorNoise) / (std::abs(cost) + kFactorNoise);
  const bool is_on_bound = distance <= size;
  if (is_on_bound) value = is_lower ? lower : upper;
  cost = is_on_bound ? std::copysign(size, cost) : 0.0;
}

// The factorisation leaves out what depends on the rest, and fills up with the rows' own variables.
void Crossover::offer_basis() {
  std::vector<int> inside;
  std::vector<std::int8_t> sides(values_.size());
  for (int v = 0; v < std::ssize(values_); ++v) {
    sides[v] = side_of(v) == Side::upper ? 1 : -1;
    if (side_of(v) == Side::loose) inside.push_back(v);
  }
  const auto end = inside.begin() + std::min<std::ptrdiff_t>(std::ssize(inside), tableau_.rows());
  std::ranges::nth_element(inside, end, {}, [&](int v) { return std::pair(-weights_[v], v); });
  for (const int v : std::span(inside.begin(), end)) sides[v] = 0;
  tableau_.start_from(std::span(sides).first(point_.size()),
                      std::span(sides).subspan(point_.size()));
}

// The least likely to be basic go first in the dual phase, and the likeliest in the primal one.
void Crossover::begin(Phase phase) {
  phase_ = phase;
  for (int v = 0; v < std::ssize(values_); ++v) {
    if (phase == Phase::dual ? is_basic(v) && reduced_costs_[v] != 0.0
                             : !is_basic(v) && side_of(v) == Side::loose)
      queue_.push_back(v);
  }
  const double sign = phase == Phase::dual ? -1.0 : 1.0;
  std::ranges::sort(queue_, {}, [&](int v) { return std::pair(sign * weights_[v], v); });
}

bool Crossover::run(Budget& budget) {
  while (phase_ != Phase::primal || !queue_.empty()) {
    if (tableau_.is_stale() && !tableau_.factorise(budget)) return false;
    if (queue_.empty()) {
      begin(phase_ == Phase::basis ? Phase::dual : Phase::primal);
      continue;
    }
    if (!budget.allows_step()) return false;
    const int v = queue_.back();
    const bool is_done = phase_ == Phase::dual ? push_reduced_cost(v) : push_value(v);
    budget.add_work(kPushWork + tableau_.take_work());
    if (!is_done) continue;
    queue_.pop_back();
    budget.count_step(true, false);
    if (!report(budget)) return false;
  }
  return true;
}

Basis Crossover::basis() const {
  Basis basis;
  for (int v = 0; v < std::ssize(values_); ++v) {
    const int side = is_basic(v) ? 0 : side_of(v) == Side::upper ? 1 : -1;
    (v < std::ssize(point_) ? basis.columns : basis.rows).push_back(static_cast<std::int8_t>(side));
  }
  return basis;
}

bool Crossover::report(Budget& budget) {
  if (!budget.wants_points()) return true;
  int active = 0;
  for (int v = 0; v < std::ssize(values_); ++v) {
    if (v < std::ssize(point_)) point_[v] = values_[v] * variables_.scale[v];
    active += side_of(v) == Side::loose ? 0 : 1;
  }
  return budget.report({point_, active});
}

// Whether the row and the column give different pivots, and fresh factors may mend that.
bool Crossover::has_drifted(double row_pivot, double column_pivot) {
  if (pivots_agree(row_pivot, column_pivot) || tableau_.updates() == 0) return false;
  tableau_.mark_stale();
  return true;
}

// A pivot that even fresh factors disagree on is passed over.
void Crossover::exchange(int row, int entering, double row_pivot, double column_pivot) {
  if (!pivots_agree(row_pivot, column_pivot)) return;
  variables_.side[tableau_.row_variable(row)] = Side::lower;  // The values tell the sides.
  variables_.side[entering] = Side::basic;
  tableau_.exchange(row, entering, column_pivot);
}

// A reduced cost may have the sign that points to the bound on which its variable is, and no other.
bool Crossover::push_reduced_cost(int v) {
  if (!is_basic(v)) return true;
  const int row = tableau_.row_of(v);
  const Line rates = tableau_.row(row);
  const double direction = std::copysign(1.0, reduced_costs_[v]);
  double length = std::abs(reduced_costs_[v]);
  const auto room = [&](int j, double rate) {
    if (rate > 0.0 ? values_[j] <= variables_.lower[j] : values_[j] >= variables_.upper[j])
      return kInfinity;
    return std::max(rate > 0.0 ? -reduced_costs_[j] : reduced_costs_[j], 0.0);
  };
  const int stop = find_stop(rates, direction, kPushOvershoot, length, room);
  const int entering = stop < 0 ? v : rates.column(stop);
  if (stop >= 0) {
    const double pivot = entry_at(tableau_.column(entering), row);
    if (has_drifted(rates.values[stop], pivot)) return false;
    exchange(row, entering, rates.values[stop], pivot);
  }
  for (std::size_t k = 0; k < rates.values.size(); ++k)
    reduced_costs_[rates.column(k)] += direction * length * rates.values[k];
  reduced_costs_[v] -= direction * length;
  reduced_costs_[entering] = 0.0;
  return true;
}

// Towards its nearer bound, or to zero if it has none that is near.
bool Crossover::push_value(int v) {
  if (is_basic(v)) return true;
  const double lower = variables_.lower[v];
  const double upper = variables_.upper[v];
  const double nearer = values_[v] - lower <= upper - values_[v] ? lower : upper;
  const double goal =
      std::abs(nearer) < tableau_.far() ? nearer : std::min(std::max(0.0, lower), upper);
  const double direction = goal < values_[v] ? -1.0 : 1.0;
  double length = std::abs(goal - values_[v]);
  const Line rates = tableau_.column(v);
  const auto bound = [&](int row, double rate) {
    return (rate > 0.0 ? variables_.upper : variables_.lower)[tableau_.row_variable(row)];
  };
  const auto room = [&](int row, double rate) {
    const double ahead = bound(row, rate) - values_[tableau_.row_variable(row)];
    return std::max(rate > 0.0 ? ahead : -ahead, 0.0);
  };
  const int stop = find_stop(rates, direction, kPushOvershoot * tableau_.unit(), length, room);
  const int row = stop < 0 ? -1 : rates.column(stop);
  const double row_pivot = stop < 0 ? 0.0 : entry_at(tableau_.row(row), v);
  if (stop >= 0 && has_drifted(row_pivot, rates.values[stop])) return false;
  for (std::size_t k = 0; k < rates.values.size(); ++k)
    values_[tableau_.row_variable(rates.column(k))] += direction * length * rates.values[k];
  values_[v] = stop < 0 ? goal : values_[v] + direction * length;
  if (stop < 0) return true;
  values_[tableau_.row_variable(row)] = bound(row, direction * rates.values[stop]);
  exchange(row, v, row_pivot, rates.values[stop]);
  return true;
}

}  // namespace smm
