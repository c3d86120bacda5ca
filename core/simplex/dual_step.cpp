#include "core/simplex/dual_step.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace smm {
namespace {

// Passing many breakpoints one group at a time is quadratic, so the far ones are dropped first.
constexpr int kFewBreakpoints = 24;
constexpr double kReachGrowth = 4.0;
// After this many groups the rest is sorted, so that a group need not read all of it.
constexpr int kUnsortedGroups = 64;

}  // namespace

DualStep::DualStep(const Tableau& tableau, Arena& arena)
    : breakpoints_(arena.take<Breakpoint>(tableau.most_slots() + 1)),
      group_ends_(arena.take<int>(tableau.most_slots() + 1)),
      flips_(tableau.most_slots(), arena) {}

// Returns how far the step can go before a reduced cost has the wrong sign beyond the tolerance.
double DualStep::list_breakpoints(const Vertex& vertex, const Line& pivots, double sign) {
  const double* const moves = vertex.moves();
  const double* const costs = vertex.reduced_costs();
  const double least_rate = vertex.tolerances().pivot;
  Breakpoint* const list = breakpoints_.data();
  int count = 0;
  for (std::size_t k = 0; k < pivots.values.size(); ++k) {
    const int slot = pivots.column(k);
    const double pivot = sign * pivots.values[k];
    const double move = moves[slot] == kEitherWay ? std::copysign(1.0, pivot) : moves[slot];
    list[count] = {costs[slot] * move, pivot * move, slot, static_cast<float>(move)};
    count += pivot * move > least_rate ? 1 : 0;
  }
  count_ = count;
  const double overshoot = vertex.least_slope();
  double reach = kInfinity;
  for (int k = 0; k < count; ++k)
    reach = std::min(reach, (std::max(list[k].slack, 0.0) + overshoot) / list[k].rate);
  return reach;
}

bool DualStep::has_breakpoint(Vertex& vertex, int row) {
  list_breakpoints(vertex, vertex.tableau().row(row),
                   vertex.value(row) < vertex.lower(row) ? 1.0 : -1.0);
  return count_ > 0;
}

void DualStep::drop_far_breakpoints(const Vertex& vertex, double reach, double slope) {
  int near = passed_;
  while (slope > 0.0 && near < count_) {
    reach *= kReachGrowth;
    double next = kInfinity;
    for (int k = near; k < count_; ++k) {
      const Breakpoint point = breakpoints_[k];
      if (point.slack > reach * point.rate) {
        next = std::min(next, point.slack / point.rate);
        continue;
      }
      slope -= point.rate * vertex.range(point.slot, point.direction);
      breakpoints_[k] = std::exchange(breakpoints_[near++], point);
    }
    entries_ += count_ - near;
    reach = std::max(reach, next);
  }
  count_ = near;
}

// The dual objective rises at first by the violation, and each breakpoint takes off that slope what
// its flip would mend. They are passed in groups that tie within the tolerance, until the slope is
// spent. Returns the one that enters, with those to flip before passed_; or -1 if the slope lasts.
int DualStep::pass_breakpoints(const Vertex& vertex, double reach, double slope) {
  const double overshoot = vertex.least_slope();
  const double lasting = kLastingSlope * slope;
  int groups = 0;
  double largest = 0.0;
  for (passed_ = 0; slope > 0.0 && passed_ < count_;) {
    if (groups == 2 && count_ - passed_ > kFewBreakpoints)
      drop_far_breakpoints(vertex, reach, slope);
    if (groups == kUnsortedGroups) {
      std::ranges::sort(breakpoints_.subspan(passed_, count_ - passed_), {},
                        [](const Breakpoint& point) { return point.slack / point.rate; });
    }
    double next = kInfinity;
    const int begin = passed_;
    int k = begin;
    for (; k < count_; ++k) {
      const Breakpoint point = breakpoints_[k];
      if (point.slack > reach * point.rate) {
        if (groups >= kUnsortedGroups && point.slack > next * point.rate) break;
        next = std::min(next, (point.slack + overshoot) / point.rate);
        continue;
      }
      slope -= point.rate * vertex.range(point.slot, point.direction);
      largest = std::max(largest, point.rate);
      breakpoints_[k] = std::exchange(breakpoints_[passed_++], point);
    }
    entries_ += k - begin;
    if (passed_ > begin) group_ends_[groups++] = passed_;
    // The tolerance can vanish beside a large slack, and rounding then leaves the group empty.
    reach = passed_ > begin ? next : next * (1.0 + kTableauAgreement);
  }
  if (slope > lasting || groups == 0) return -1;

  // The last group that offers a pivot of decent size.
  const double decent = kDecentPivotShare * std::min(largest, 1.0);
  while (true) {
    const int end = group_ends_[--groups];
    passed_ = groups > 0 ? group_ends_[groups - 1] : 0;
    int best = passed_;
    for (int k = passed_ + 1; k < end; ++k)
      best = breakpoints_[k].rate > breakpoints_[best].rate ? k : best;
    if (breakpoints_[best].rate >= decent) return best;
  }
}

void DualStep::flip_passed(Vertex& vertex) {
  flips_.count = 0;
  for (const Breakpoint& point : breakpoints_.first(passed_)) {
    flips_.push(point.slot, point.direction * vertex.range(point.slot, point.direction));
    vertex.flip(point.slot, point.direction);
  }
  const Line change = vertex.tableau().combine(flips_.line());
  vertex.add_to_values(change, 1.0);
  entries_ += 4 * passed_ + static_cast<int>(change.values.size());
}

Outcome DualStep::take(Vertex& vertex, int row) {
  Tableau& tableau = vertex.tableau();
  const bool is_below = vertex.value(row) < vertex.lower(row);
  const double sign = is_below ? 1.0 : -1.0;
  const Line pivots = tableau.row(row);
  entries_ = 2 * static_cast<int>(pivots.values.size());
  if (!tableau.confirm_weight(row)) {
    vertex.rank_again(row);
    return Outcome::again;
  }
  const double side = is_below ? vertex.lower(row) : vertex.upper(row);
  const double slope = vertex.violation(row) - 0.5 * vertex.margin();
  const int chosen = pass_breakpoints(vertex, list_breakpoints(vertex, pivots, sign), slope);
  const bool is_doubtful = chosen < 0 || breakpoints_[chosen].rate < kDoubtfulPivot;
  if (is_doubtful && !vertex.is_fresh()) {
    tableau.mark_stale();
    return Outcome::again;
  }
  if (chosen < 0) return Outcome::endless;

  const Breakpoint entering = breakpoints_[chosen];
  if (passed_ > 0) flip_passed(vertex);
  const Line column = tableau.weighed_column(entering.slot);
  entries_ += static_cast<int>(column.values.size());
  const double row_pivot = sign * entering.direction * entering.rate;
  const double pivot = entry_at(column, row);
  if (!pivots_agree(row_pivot, pivot)) {
    if (!vertex.is_fresh()) {
      tableau.mark_stale();
      return Outcome::again;
    }
    if (!(pivot * row_pivot > 0.0)) return Outcome::lost;
  }

  // A reduced cost that has overshot must not lead the walk backwards.
  if (entering.slack < 0.0) vertex.shift_cost(entering.slot, -entering.slack * entering.direction);
  const double dual_length = vertex.reduced_costs()[entering.slot] / row_pivot;
  vertex.add_to_reduced_costs(pivots, -dual_length);
  const double length = (side - vertex.value(row)) / pivot;
  vertex.add_to_values(column, length);
  tableau.update_weights(row, pivot);
  vertex.exchange(row, entering.slot, pivot, length, is_below ? Side::lower : Side::upper,
                  dual_length);
  return entering.slack > vertex.least_slope() ? Outcome::moved : Outcome::stayed;
}

}  // namespace smm
