// Where a scenario stands on the core, and what the primal and the dual simplex both do there.
// Highway includes this once per instruction set.
#if defined(SMM_SIMPLEX_CORE_VERTEX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SMM_SIMPLEX_CORE_VERTEX_INL
#undef SMM_SIMPLEX_CORE_VERTEX_INL
#else
#define SMM_SIMPLEX_CORE_VERTEX_INL
#endif

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/simplex/family/product_form-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {

HWY_INLINE double min_of(Vector values) { return hn::GetLane(hn::MinOfLanes(kTag, values)); }

/// Where the greatest of some numbers stands; -1 if none is above zero.
class Greatest {
 public:
  HWY_INLINE Greatest() : best_(zeros()), firsts_(zeros()) {}

  HWY_INLINE void offer(Vector values, int first) {
    firsts_ = hn::IfThenElse(hn::Gt(values, best_), broadcast(first), firsts_);
    best_ = hn::Max(values, best_);
  }
  HWY_INLINE int position() const {
    const double greatest = max_of(best_);
    return greatest > 0.0 ? position_of(greatest, best_, hn::Add(firsts_, hn::Iota(kTag, 0.0)))
                          : -1;
  }

 private:
  Vector best_;
  Vector firsts_;
};

/// The arrays of CoreVariables. A loop takes a copy, so that no store can change the pointers.
struct Variables {
  explicit Variables(CoreVariables& own)
      : size(own.size),
        values(own.values.data()),
        lower(own.lower.data()),
        upper(own.upper.data()),
        weights(own.weights.data()),
        scores(own.scores.data()),
        perturbed(own.perturbed.data()) {}

  /// How far they can move, each in the direction of its rate.
  HWY_INLINE Vector room(int j, Vector from, Vector rates) const {
    return hn::IfThenElse(hn::Gt(rates, zeros()), hn::Sub(load(upper + j), from),
                          hn::Sub(from, load(lower + j)));
  }
  HWY_INLINE void score_violations(int i, double margin) const {
    const Vector value = load(values + i);
    score(i, hn::Max(hn::Sub(load(lower + i), value), hn::Sub(value, load(upper + i))), margin);
  }
  HWY_INLINE void score_wrong_signs(int j, const double* costs, double margin) const {
    const Vector cost = load(costs + j);
    const Mask can_move = hn::Gt(room(j, load(values + j), hn::Neg(cost)), zeros());
    score(j, hn::IfThenElseZero(can_move, hn::Abs(cost)), margin);
  }
  HWY_INLINE void score(int j, Vector misses, double margin) const {
    const Vector ratios = hn::Div(hn::Mul(misses, misses), load(weights + j));
    store(hn::IfThenElseZero(hn::Gt(misses, broadcast(margin)), ratios), scores + j);
  }
  HWY_INLINE int best() const {
    Greatest greatest;
    for (int j = 0; j < size; j += kLanes) greatest.offer(load(scores + j), j);
    return greatest.position();
  }

  /// Devex's update. The line has the pivot at `index`.
  HWY_INLINE void raise_weights(const Blocks& line, int index, double inverse_pivot) const {
    const double weight = weights[index] * inverse_pivot * inverse_pivot;
    line.for_each([all = weights, weight](int j, int, Vector entries) HWY_ATTR {
      const Vector raised = hn::Mul(hn::Mul(entries, entries), broadcast(weight));
      store(hn::Max(load(all + j), raised), all + j);
    });
    weights[index] = std::max(weight, 1.0);
  }

  int size;
  double* values;
  double* lower;
  double* upper;
  double* weights;
  double* scores;
  double* perturbed;
};

/// A row and a column of the tableau, and the position of their common entry in each.
struct Pivot {
  bool is_sound() const {
    return in_row >= 0 && in_column >= 0 &&
           std::abs(row.values[in_row] - value()) <= kTableauAgreement * std::abs(value());
  }
  double value() const { return column.values[in_column]; }

  Blocks row;
  int in_row;
  Blocks column;
  int in_column;
};

struct CoreVertex {
  /// Cycles: of a step, and of each block of its two lines.
  static constexpr double kStepWork = 400.0;
  static constexpr double kPivotBlockWork = 12.0;
  static constexpr int kStepsPerReview = 16;

  CoreVertex(CoreWalk& own, Budget& own_budget)
      : walk(own),
        budget(own_budget),
        tableau(own),
        rows(own.rows),
        columns(own.columns),
        costs(own.reduced_costs.data()) {}

  /// Each returns the best, or -1.
  int score_rows() const {
    for (int i = 0; i < rows.size; i += kLanes) rows.score_violations(i, value_margin());
    return rows.best();
  }
  int score_columns() const {
    for (int j = 0; j < columns.size; j += kLanes)
      columns.score_wrong_signs(j, costs, cost_margin());
    return columns.best();
  }

  double value_margin() const { return kCoreMargin * walk.value_unit; }
  double cost_margin() const { return kCoreMargin * walk.scenario.cost_unit; }
  /// The one that a column's reduced cost points to.
  double wanted_bound(int j) const { return costs[j] < 0.0 ? columns.upper[j] : columns.lower[j]; }

  /// Of the breakpoints whose ratio is within reach, the position of the largest entry.
  static HWY_INLINE int largest_within(const Blocks& line, const double* ratios, double reach) {
    Greatest pivot;
    for (int k = 0; reach < kInfinity && k < line.count * kPadding; k += kLanes) {
      const Mask ties = hn::Le(load(ratios + k), broadcast(reach));
      pivot.offer(hn::IfThenElseZero(ties, hn::Abs(load(line.values + k))), k);
    }
    return pivot.position();
  }

  /// The rows have moved with the column by `length`. Now row r comes to rest on `side`.
  HWY_INLINE void exchange(const Pivot& pivot, int r, int q, double side, double length) {
    const double dual_length = costs[q] / pivot.value();
    pivot.row.add_to(costs, -dual_length);
    costs[q] = dual_length;
    rows.values[r] = std::exchange(columns.values[q], side) + length;
    std::swap(rows.lower[r], columns.lower[q]);
    std::swap(rows.upper[r], columns.upper[q]);
    tableau.exchange(pivot.row, pivot.in_row, pivot.column, pivot.in_column);
  }

  /// With lines of so many blocks. Returns why the walk must end, if it must; or `stalled`, if it
  /// is to go on in a shorter product form.
  std::optional<Status> count_step(int blocks) {
    constexpr int kStepsPerVariable = 2;
    constexpr int kSpareSteps = 50;
    walk.work += kStepWork + kPivotBlockWork * blocks;
    if (++walk.steps > kStepsPerVariable * (rows.size + columns.size) + kSpareSteps)
      return Status::inaccurate;
    if (walk.work > walk.most_work) return Status::step_limit;
    if (tableau.exchanges() >= walk.most_exchanges ||
        (walk.steps % kStepsPerReview == 0 && is_too_long()))
      return Status::stalled;
    return can_go_on() ? std::nullopt : std::optional(budget.reason());
  }

  /// Whether the exchanges since the block have cost the lines more than a new block would.
  bool is_too_long() const {
    // Cycles that a block and its solves take: for a pivot, an entry, and a variable of the core.
    constexpr double kBlockPivotWork = 2000.0;
    constexpr double kBlockEntryWork = 1.0;
    constexpr double kBlockVariableWork = 30.0;
    const auto needed = static_cast<double>(
        std::ranges::count_if(walk.rows.numbers, [&](int n) { return n >= rows.size; }));
    return needed <= CoreWalk::kLargestBlock &&
           walk.exchange_work > needed * (kBlockPivotWork + kBlockEntryWork * needed) +
                                    kBlockVariableWork * (rows.size + columns.size);
  }

  bool can_go_on() {
    constexpr double kWorkPerBudgetCheck = 1e6;
    if (walk.work < checked_work + kWorkPerBudgetCheck) return true;
    checked_work = walk.work;
    return budget.allows_work();
  }

  CoreWalk& walk;
  Budget& budget;
  ProductForm tableau;
  const Variables rows;
  const Variables columns;
  double* const costs;
  double checked_work = 0.0;
};

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
