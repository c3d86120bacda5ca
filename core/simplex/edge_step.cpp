#include "core/simplex/edge_step.hpp"

#include <algorithm>
#include <cmath>

namespace smm {
namespace {

// Devex's weights only grow. Beyond this they say more of the past than of the edges.
constexpr double kStaleWeight = 1e6;

struct Stop {
  int row = -1;
  double rate = 0.0;  // Of the row's value along the arm.
  double slack = kInfinity;
};

// Harris's ratio test: the squarest wall among those that are reached before any is overshot.
Stop first_wall(const Vertex& vertex, const Line& column, double direction) {
  const double least_rate = vertex.tolerances().pivot;
  const double overshoot = 0.5 * vertex.margin();
  const auto stop_at = [&](std::size_t k) -> Stop {
    const int row = column.column(k);
    const double rate = direction * column.values[k];
    // By index, since no branch could foresee the sign.
    const double slacks[] = {vertex.value(row) - vertex.lower(row),
                             vertex.upper(row) - vertex.value(row)};
    return {row, rate, slacks[rate > 0.0 ? 1 : 0]};
  };
  double reach = kInfinity;
  for (std::size_t k = 0; k < column.values.size(); ++k) {
    const Stop stop = stop_at(k);
    if (std::abs(stop.rate) > least_rate)
      reach = std::min(reach, (std::max(stop.slack, 0.0) + overshoot) / std::abs(stop.rate));
  }
  Stop best;
  for (std::size_t k = 0; reach < kInfinity && k < column.values.size(); ++k) {
    const Stop stop = stop_at(k);
    const double speed = std::abs(stop.rate);
    if (stop.slack / speed <= reach && speed > std::max(std::abs(best.rate), least_rate))
      best = stop;
  }
  return best;
}

// Devex: each arm gains ratio times the entering one, and the larger of the two stands for the sum.
void update_edge_weights(Vertex& vertex, const Line& pivots, double weight_over_pivot) {
  const std::span<double> weights = vertex.edge_weights();
  for (std::size_t k = 0; k < pivots.values.size(); ++k) {
    double& weight = weights[pivots.column(k)];
    weight = std::max(weight, pivots.values[k] * pivots.values[k] * weight_over_pivot);
  }
}

}  // namespace

Outcome take_edge_step(Vertex& vertex, int slot, int& entries) {
  Tableau& tableau = vertex.tableau();
  const double cost = vertex.reduced_costs()[slot];
  const double direction = cost < 0.0 ? 1.0 : -1.0;
  const Line column = tableau.column(slot);
  entries += 4 * static_cast<int>(column.values.size());
  const Stop stop = first_wall(vertex, column, direction);
  const double reach = stop.row < 0 ? kInfinity : std::max(stop.slack, 0.0) / std::abs(stop.rate);
  if (const double range = vertex.range(slot, direction); range < kInfinity && range <= reach) {
    vertex.add_to_values(column, direction * range);
    vertex.flip(slot, direction);
    return Outcome::moved;
  }
  if (std::abs(stop.rate) < kDoubtfulPivot && !vertex.is_fresh()) {
    tableau.mark_stale();
    return Outcome::again;
  }
  if (stop.row < 0) return Outcome::endless;

  const double pivot = direction * stop.rate;
  const Line pivots = tableau.row(stop.row);
  entries += 2 * static_cast<int>(pivots.values.size());
  if (const double row_pivot = entry_at(pivots, slot); !pivots_agree(row_pivot, pivot)) {
    if (!vertex.is_fresh()) {
      tableau.mark_stale();
      return Outcome::again;
    }
    if (!(pivot * row_pivot > 0.0)) return Outcome::lost;
  }
  const Side side = stop.rate > 0.0 ? Side::upper : Side::lower;
  // A wall that was overshot must not lead the walk backwards.
  if (stop.slack < 0.0) vertex.shift_bound(stop.row, side);
  const double weight = vertex.edge_weights()[slot] / (pivot * pivot);
  const bool is_stale = vertex.edge_weights()[slot] > kStaleWeight;
  update_edge_weights(vertex, pivots, weight);
  vertex.add_to_reduced_costs(pivots, -cost / pivot);
  vertex.add_to_values(column, direction * reach);
  slot = vertex.exchange(stop.row, slot, pivot, direction * reach, side, cost / pivot);
  vertex.edge_weights()[slot] = std::max(weight, 1.0);
  if (is_stale) vertex.forget_edge_weights();
  return stop.slack > vertex.margin() ? Outcome::moved : Outcome::stayed;
}

}  // namespace smm
