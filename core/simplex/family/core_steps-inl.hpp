// The dual and the primal simplex on the core. Highway includes this once per instruction set.
#if defined(SMM_SIMPLEX_CORE_STEPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SMM_SIMPLEX_CORE_STEPS_INL
#undef SMM_SIMPLEX_CORE_STEPS_INL
#else
#define SMM_SIMPLEX_CORE_STEPS_INL
#endif

#include "core/simplex/family/core_vertex-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {

class DualPhase {
 public:
  explicit DualPhase(CoreVertex& vertex)
      : vertex_(vertex),
        walk_(vertex.walk),
        rows_(vertex.rows),
        columns_(vertex.columns),
        ratios_(walk_.breakpoints.data()),
        reaches_(ratios_ + columns_.size),
        drops_(reaches_ + columns_.size) {}

  /// Nothing once all rows are within their sides.
  std::optional<Status> run() {
    vertex_.score_columns();
    for (int j = 0; j < columns_.size; ++j) {
      if (columns_.scores[j] > 0.0 && std::isfinite(vertex_.wanted_bound(j)))
        flip(j, vertex_.wanted_bound(j));
    }
    finish_flips();
    perturb_costs();
    for (int r = vertex_.score_rows(); r >= 0; r = rows_.best()) {
      if (const std::optional<Status> end = step(r)) return end;
    }
    return std::nullopt;
  }

 private:
  // That also shifts away the wrong signs that no flip has mended.
  void perturb_costs() {
    const Vector size = broadcast(kCorePerturbation * walk_.scenario.cost_unit);
    for (int j = 0; j < columns_.size; j += kLanes) {
      const Vector value = load(columns_.values + j);
      const Vector shifted =
          hn::MulAdd(size, load(&walk_.shifts[j]), hn::Abs(load(vertex_.costs + j)));
      const Mask can_rise = hn::Lt(value, load(columns_.upper + j));
      const Mask can_fall = hn::Gt(value, load(columns_.lower + j));
      store(hn::Sub(hn::IfThenElseZero(can_rise, shifted), hn::IfThenElseZero(can_fall, shifted)),
            columns_.perturbed + j);
    }
  }

  HWY_INLINE void move_rows(const Blocks& column, double length) {
    column.for_each(
        [rows = rows_, length, margin = vertex_.value_margin()](int i, int, Vector rates) HWY_ATTR {
          store(hn::MulAdd(broadcast(length), rates, load(rows.values + i)), rows.values + i);
          rows.score_violations(i, margin);
        });
  }

  void flip(int j, double bound) {
    vertex_.tableau.add_column(j, bound - std::exchange(columns_.values[j], bound));
    has_flips_ = true;
  }

  void finish_flips() {
    if (std::exchange(has_flips_, false)) move_rows(vertex_.tableau.sum_columns(), 1.0);
  }

  std::optional<Status> step(int r) {
    if (walk_.steps == walk_.most_steps) return Status::step_limit;
    const double sign = rows_.values[r] < rows_.lower[r] ? 1.0 : -1.0;
    const double side = sign > 0.0 ? rows_.lower[r] : rows_.upper[r];
    const Blocks row = vertex_.tableau.row(r);
    const int in_row =
        pass_breakpoints(row, sign, sign * (side - rows_.values[r]) - vertex_.value_margin());
    finish_flips();
    if (in_row < 0) return end_on_row(row, sign, r, side);

    const int q = row.index_at(in_row);
    const Blocks column = vertex_.tableau.column(q);
    const Pivot pivot{row, in_row, column, column.position_of(r)};
    if (!pivot.is_sound()) return Status::inaccurate;
    const double inverse = 1.0 / pivot.value();
    // A reduced cost that has overshot must not lead the walk backwards.
    const double dual_length = sign * std::max(sign * columns_.perturbed[q] * inverse, 0.0);
    row.add_to(columns_.perturbed, -dual_length);
    columns_.perturbed[q] = dual_length;

    const double length = (side - rows_.values[r]) * inverse;
    rows_.raise_weights(column, r, inverse);
    move_rows(column, length);
    vertex_.exchange(pivot, r, q, side, length);
    rows_.score_violations(r / kLanes * kLanes, vertex_.value_margin());
    return vertex_.count_step(row.count + column.count);
  }

  // Returns how far the step can go before a reduced cost has overshot.
  HWY_INLINE double list_breakpoints(const Blocks& row, double sign) {
    const Vector overshoot = broadcast(kCoreOvershoot * walk_.scenario.cost_unit);
    Vector least = broadcast(kInfinity);
    row.for_each([&, columns = columns_, ratios = ratios_, reaches = reaches_, drops = drops_](
                     int j, int k, Vector entries) HWY_ATTR {
      const Vector rates = hn::Mul(broadcast(sign), entries);
      const Vector room = columns.room(j, load(columns.values + j), rates);
      const Mask counts =
          hn::And(hn::Gt(room, zeros()), hn::Gt(hn::Abs(rates), broadcast(kCorePivot)));
      const Vector inverse = hn::Div(broadcast(1.0), rates);
      const Vector ratio =
          hn::IfThenElse(counts, hn::Max(hn::Mul(load(columns.perturbed + j), inverse), zeros()),
                         broadcast(kInfinity));
      const Vector reach = hn::MulAdd(overshoot, hn::Abs(inverse), ratio);
      store(ratio, ratios + k);
      store(reach, reaches + k);
      store(hn::Mul(hn::Abs(rates), room), drops + k);
      least = hn::Min(least, reach);
    });
    return min_of(least);
  }

  // The ratio test that flips boxed variables for as long as the row stays violated. Returns the
  // position of the one that enters, or -1 if the row cannot reach its side.
  HWY_INLINE int pass_breakpoints(const Blocks& row, double sign, double slope) {
    for (double reach = list_breakpoints(row, sign);;) {
      const int k = CoreVertex::largest_within(row, ratios_, reach);
      if (k < 0 || !(drops_[k] < slope) || !vertex_.can_go_on()) return k;
      slope -= drops_[k];
      const int j = row.index_at(k);
      flip(j, sign * row.values[k] > 0.0 ? columns_.upper[j] : columns_.lower[j]);
      ratios_[k] = reaches_[k] = kInfinity;
      Vector least = broadcast(kInfinity);
      for (int e = 0; e < row.count * kPadding; e += kLanes)
        least = hn::Min(least, load(reaches_ + e));
      reach = min_of(least);
      walk_.work += kFlipWork + kFlipBlockWork * row.count;
    }
  }

  std::optional<Status> end_on_row(const Blocks& row, double sign, int r, double side) {
    if (std::abs(side - rows_.values[r]) <= kCoreForgivable * walk_.value_unit) {
      (sign > 0.0 ? rows_.lower : rows_.upper)[r] = rows_.values[r];
      rows_.scores[r] = 0.0;
      return vertex_.count_step(row.count);
    }
    std::fill_n(vertex_.costs, columns_.size, 0.0);
    row.add_to(vertex_.costs, -sign);
    walk_.blocked = r;
    walk_.blocked_sign = sign;
    return Status::infeasible;
  }

  // Cycles: of a flip, and of each block of the row that it passes over again.
  static constexpr double kFlipWork = 150.0;
  static constexpr double kFlipBlockWork = 5.0;

  CoreVertex& vertex_;
  CoreWalk& walk_;
  const Variables rows_;
  const Variables columns_;
  // Of the breakpoints, by their position in the row.
  double* const ratios_;
  double* const reaches_;   // With the overshoot.
  double* const drops_;     // What a flip takes off the violation.
  bool has_flips_ = false;  // That the rows have not followed yet.
};

class PrimalPhase {
 public:
  explicit PrimalPhase(CoreVertex& vertex)
      : vertex_(vertex),
        walk_(vertex.walk),
        rows_(vertex.rows),
        columns_(vertex.columns),
        ratios_(walk_.breakpoints.data()) {}

  /// From a feasible basis. Nothing once no reduced cost has the wrong sign.
  std::optional<Status> run() {
    perturb_values();
    for (int q = vertex_.score_columns(); q >= 0; q = columns_.best()) {
      if (const std::optional<Status> end = step(q)) return end;
    }
    return std::nullopt;
  }

 private:
  void perturb_values() {
    const Vector size = broadcast(kCorePerturbation * walk_.value_unit);
    for (int i = 0; i < rows_.size; i += kLanes) {
      const Vector lower = load(rows_.lower + i);
      const Vector upper = load(rows_.upper + i);
      const Vector shift = hn::Min(hn::Mul(size, load(&walk_.shifts[i])),
                                   hn::Mul(broadcast(0.5), hn::Sub(upper, lower)));
      store(hn::Min(hn::Max(load(rows_.values + i), hn::Add(lower, shift)), hn::Sub(upper, shift)),
            rows_.perturbed + i);
    }
  }

  std::optional<Status> step(int q) {
    if (walk_.steps == walk_.most_steps) return Status::step_limit;
    const double sign = vertex_.costs[q] < 0.0 ? 1.0 : -1.0;
    const double range = sign * (vertex_.wanted_bound(q) - columns_.values[q]);
    const Blocks column = vertex_.tableau.column(q);
    const int in_column =
        CoreVertex::largest_within(column, ratios_, list_breakpoints(column, sign));
    const double reach = in_column < 0 ? kInfinity : ratios_[in_column];
    if (range <= reach) return reach_bound(column, q, sign * range);

    const int r = column.index_at(in_column);
    const Blocks row = vertex_.tableau.row(r);
    const Pivot pivot{row, row.position_of(q), column, in_column};
    if (!pivot.is_sound()) return Status::inaccurate;
    const double inverse = 1.0 / pivot.value();
    column.add_to(rows_.perturbed, sign * reach);
    rows_.perturbed[r] = columns_.values[q] + sign * reach;

    const double side = sign * inverse > 0.0 ? rows_.upper[r] : rows_.lower[r];
    const double length = (side - rows_.values[r]) * inverse;
    column.add_to(rows_.values, length);
    columns_.raise_weights(row, q, inverse);
    vertex_.exchange(pivot, r, q, side, length);
    row.for_each([columns = columns_, costs = vertex_.costs, margin = vertex_.cost_margin()](
                     int j, int, Vector) HWY_ATTR { columns.score_wrong_signs(j, costs, margin); });
    return vertex_.count_step(row.count + column.count);
  }

  // Returns how far the step can go before a row has overshot.
  HWY_INLINE double list_breakpoints(const Blocks& column, double sign) {
    const Vector overshoot = broadcast(kCoreOvershoot * walk_.value_unit);
    Vector least = broadcast(kInfinity);
    column.for_each([&, rows = rows_, ratios = ratios_](int i, int k, Vector entries) HWY_ATTR {
      const Vector room = rows.room(i, load(rows.perturbed + i), hn::Mul(broadcast(sign), entries));
      const Vector inverse = hn::Div(broadcast(1.0), hn::Abs(entries));
      const Vector ratio =
          hn::IfThenElse(hn::Gt(hn::Abs(entries), broadcast(kCorePivot)),
                         hn::Mul(hn::Max(room, zeros()), inverse), broadcast(kInfinity));
      store(ratio, ratios + k);
      least = hn::Min(least, hn::MulAdd(overshoot, inverse, ratio));
    });
    return min_of(least);
  }

  std::optional<Status> reach_bound(const Blocks& column, int q, double length) {
    // In units of the values: far enough to pass any wall outside the core that stops the ray.
    constexpr double kAlongRay = 1e9;
    const bool is_ray = std::isinf(length);
    if (is_ray) length = std::copysign(kAlongRay * walk_.value_unit, length);
    column.add_to(rows_.values, length);
    column.add_to(rows_.perturbed, length);
    columns_.values[q] = is_ray ? columns_.values[q] + length : vertex_.wanted_bound(q);
    columns_.scores[q] = 0.0;
    return is_ray ? Status::unbounded : vertex_.count_step(column.count);
  }

  CoreVertex& vertex_;
  CoreWalk& walk_;
  const Variables rows_;
  const Variables columns_;
  double* const ratios_;  // Of the breakpoints, by their position in the column.
};

}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
