#include "core/simplex/sensitivity.hpp"

#include <algorithm>
#include <cmath>

#include "core/lp/row_product.hpp"
#include "core/simplex/sparse_tableau.hpp"
#include "core/support/memory.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

// An entry of the scaled tableau below this is rounding, and limits no range.
constexpr double kLeastRate = 1e-11;

// The changes of one number that keep the basis. Invariant: they include zero.
struct Room {
  double down = -kInfinity;
  double up = kInfinity;

  /// `slack + rate * change` must not become negative.
  void keep(double slack, double rate) {
    const double limit = -std::max(slack, 0.0) / rate;
    if (rate > 0.0) down = std::max(down, limit);
    if (rate < 0.0) up = std::min(up, limit);
  }
};

// The optimum by variable, in the user's units: the columns, and then the values of the rows.
class Ranger {
 public:
  Ranger(const Problem& problem, const Result& result, SparseTableau& tableau)
      : problem_(problem),
        result_(result),
        tableau_(tableau),
        variables_(tableau.variables()),
        columns_(problem.matrix.columns()),
        values_(result.x),
        places_(tableau.variable_count(), -1) {
    for (int i = 0; i < tableau.rows(); ++i) {
      values_.push_back(product(problem.matrix.row(i), result.x));
      places_[tableau.row_variable(i)] = i;
    }
  }

  // A basic column's cost changes each reduced cost by its entry in that column's row of T.
  Room cost_room(int column) {
    Room room;
    if (places_[column] < 0) {
      keep_sign(column, 1.0, room);
      return room;
    }
    const Line line = tableau_.row(places_[column]);
    for (std::size_t k = 0; k < line.values.size(); ++k) {
      const int v = line.column(k);
      if (std::abs(line.values[k]) > kLeastRate)
        keep_sign(v, line.values[k] * variables_.scale[column] / variables_.scale[v], room);
    }
    return room;
  }

  // An active row's side moves each basic value by its entry in that row's column of T.
  std::pair<double, double> side_range(int row) {
    const int v = columns_ + row;
    const bool is_equality = lower(v) >= upper(v);
    if (places_[v] >= 0 || side(v) == 0) {
      if (std::isinf(lower(v)) && std::isinf(upper(v))) return {-kInfinity, kInfinity};
      if (is_equality) return {lower(v), lower(v)};
      if (upper(v) - values_[v] <= values_[v] - lower(v))
        return {std::min(values_[v], upper(v)), kInfinity};
      return {-kInfinity, std::max(values_[v], lower(v))};
    }
    Room room;
    if (!is_equality) room.keep(upper(v) - lower(v), side(v));
    const Line line = tableau_.column(v);
    for (std::size_t k = 0; k < line.values.size(); ++k) {
      if (std::abs(line.values[k]) <= kLeastRate) continue;
      const int basic = tableau_.row_variable(line.column(k));
      const double rate = line.values[k] * variables_.scale[basic] / variables_.scale[v];
      room.keep(values_[basic] - lower(basic), rate);
      room.keep(upper(basic) - values_[basic], -rate);
    }
    const double now = side(v) < 0 ? lower(v) : upper(v);
    return {now + room.down, now + room.up};
  }

 private:
  double lower(int v) const { return variables_.lower[v] * variables_.scale[v]; }
  double upper(int v) const { return variables_.upper[v] * variables_.scale[v]; }
  int side(int v) const {
    return v < columns_ ? result_.basis.columns[v] : result_.basis.rows[v - columns_];
  }

  // A nonbasic variable on no bound, as inside a face, needs a reduced cost of zero.
  void keep_sign(int v, double rate, Room& room) const {
    if (lower(v) >= upper(v)) return;
    const double sense = problem_.sense == Sense::minimize ? 1.0 : -1.0;
    const double cost = v < columns_ ? result_.reduced_costs[v] : result_.duals[v - columns_];
    if (side(v) <= 0) room.keep(side(v) == 0 ? 0.0 : sense * cost, sense * rate);
    if (side(v) >= 0) room.keep(side(v) == 0 ? 0.0 : -sense * cost, -sense * rate);
  }

  const Problem& problem_;
  const Result& result_;
  SparseTableau& tableau_;
  const Tableau::Variables& variables_;
  int columns_;
  std::vector<double> values_;
  std::vector<int> places_;  // A basic variable's row of the tableau, or -1.
};

void require_uninterrupted(bool goes_on) {
  if (!goes_on) throw Error("ranging was interrupted");
}

// Inside a face, more columns are off their bounds than a factorisation takes at once. They are
// offered in batches, beside those already chosen, until each active row has one.
void factorise_on(const Basis& basis, SparseTableau& tableau, Budget& budget) {
  const int columns = tableau.columns();
  const auto active = std::ssize(basis.rows) - std::ranges::count(basis.rows, 0);
  std::vector<std::int8_t> sides(columns, -1);
  int next = 0;
  do {
    auto room = std::min(tableau.rows(), columns) - std::ranges::count(sides, 0);
    for (; next < columns && room > 0; ++next) {
      if (basis.columns[next] != 0) continue;
      sides[next] = 0;
      --room;
    }
    tableau.start_from(sides, basis.rows);
    require_uninterrupted(budget.allows_work() && tableau.factorise(budget));
    for (int j = 0; j < columns; ++j)
      sides[j] = tableau.variables().side[j] == Side::basic ? 0 : -1;
  } while (next < columns &&
           std::ranges::count(sides, 0) < std::min<std::ptrdiff_t>(active, columns));
}

}  // namespace

Ranging find_ranges(const Problem& problem, const Result& optimum, Budget& budget) {
  if (!fits_in_memory(SparseTableau::bytes_needed(problem.matrix)))
    throw Error("there is not enough memory for ranging");
  Arena arena;
  auto& tableau = arena.make<SparseTableau>(problem.matrix, arena);
  tableau.load(LpView::of(problem), Changes::all());
  factorise_on(optimum.basis, tableau, budget);

  Ranger ranger(problem, optimum, tableau);
  Ranging ranging;
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    require_uninterrupted(budget.allows_work());
    const Room room = ranger.cost_room(j);
    ranging.cost_lower.push_back(problem.cost[j] + room.down);
    ranging.cost_upper.push_back(problem.cost[j] + room.up);
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    require_uninterrupted(budget.allows_work());
    const auto [lower, upper] = ranger.side_range(i);
    ranging.side_lower.push_back(lower);
    ranging.side_upper.push_back(upper);
  }
  return ranging;
}

}  // namespace smm
