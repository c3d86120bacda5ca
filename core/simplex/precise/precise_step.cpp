// The precise vertex's pricing and steps.
#include <algorithm>
#include <cmath>

#include "core/simplex/precise/precise_vertex.hpp"

namespace smm {

void PreciseVertex::add_row(int row, const LongFloat& factor, std::span<LongFloat> sum) const {
  const Matrix::Row line = problem_.matrix.row(row);
  for (std::size_t k = 0; factor.sign() != 0 && k < line.values.size(); ++k)
    sum[line.column(k)].add_product(line.values[k], factor);
}

// Splits the gradient in `slopes_` into the active rows' duals and the resting columns' slopes.
void PreciseVertex::find_slopes() {
  std::ranges::copy(slopes_, edge_.begin());
  lu_.solve_transposed(edge_, duals_);
  for (int place = 0; place < active_count_; ++place)
    add_row(active_rows_[place], -duals_[place], slopes_);
}

// A row that is missed by its own rounding alone is met.
bool PreciseVertex::price_violations(double largest_terms) {
  std::ranges::fill(slopes_, LongFloat{});
  bool is_violated = false;
  for (int v = 0; v < variables(); ++v) {
    if (!is_basic(v)) continue;
    const LongFloat here = value(v);
    sides_[v] = 0;
    for (const int side : {-1, 1}) {
      const LongFloat beyond = here - bound(v, side).value_or(here);
      if (beyond.sign() != side ||
          std::abs(beyond.rounded()) <= proof::kFewUlps * std::min(terms(v, point_), largest_terms))
        continue;
      sides_[v] = static_cast<std::int8_t>(side);
      is_violated = true;
      if (v < columns_) {
        slopes_[v] = side;
      } else {
        add_row(v - columns_, side, slopes_);
      }
    }
  }
  if (is_violated) find_slopes();
  return is_violated;
}

void PreciseVertex::price_cost() {
  const double sign = problem_.sense == Sense::minimize ? 1.0 : -1.0;
  for (int j = 0; j < columns_; ++j) slopes_[j] = sign * problem_.cost[j];
  find_slopes();
}

LongFloat PreciseVertex::slope(int variable) const {
  return variable < columns_ ? slopes_[variable] : duals_[places_[variable]];
}

bool PreciseVertex::can_move(int variable, int direction) const {
  const std::optional<LongFloat> wall = bound(variable, direction);
  return !wall || (*wall - value(variable)).sign() == direction;
}

LongFloat PreciseVertex::dual(int row) const {
  const int v = columns_ + row;
  return is_basic(v) || can_move(v, -slope(v).sign()) ? LongFloat{} : slope(v);
}

LongFloat PreciseVertex::farkas_multiplier(int row) const {
  return is_basic(columns_ + row) ? LongFloat(-sides_[columns_ + row]) : dual(row);
}

std::optional<PreciseVertex::Move> PreciseVertex::choose_move(bool takes_first) const {
  std::optional<Move> best;
  double steepest = -1.0;
  for (int v = 0; v < variables() && !(best && takes_first); ++v) {
    if (is_basic(v) || slope(v).sign() == 0) continue;
    const double steepness = std::abs(slope(v).rounded());
    if (steepness <= steepest || !can_move(v, -slope(v).sign())) continue;
    steepest = steepness;
    best = {v, -slope(v).sign()};
  }
  return best;
}

void PreciseVertex::aim(const Move& move) {
  std::ranges::fill(edge_, LongFloat{});
  std::fill_n(residuals_.begin(), active_count_, LongFloat{});
  if (move.variable < columns_) {
    edge_[move.variable] = move.direction;
    for (int place = 0; place < active_count_; ++place)
      residuals_[place] = -value_of(columns_ + active_rows_[place], edge_);
  } else {
    residuals_[places_[move.variable]] = move.direction;
  }
  lu_.solve(residuals_, edge_);
}

// A violated variable stops the move where it comes back to its side. Ties go to the first. A row
// that is a combination of the active ones but for rounding is no wall.
std::optional<PreciseVertex::Stop> PreciseVertex::find_stop(const Move& move) const {
  std::optional<Stop> nearest;
  for (int v = 0; v < variables(); ++v) {
    if (!is_basic(v) && v != move.variable) continue;
    const LongFloat rate = v == move.variable ? move.direction : value_of(v, edge_);
    const int violated = is_basic(v) ? sides_[v] : 0;
    if (rate.sign() == 0 || rate.sign() == violated) continue;
    const int side = violated != 0 ? violated : rate.sign();
    const std::optional<LongFloat> wall = bound(v, side);
    if (!wall) continue;
    if (is_basic(v) && std::abs(rate.rounded()) <= proof::kFewUlps * terms(v, edge_)) continue;
    const LongFloat length = std::max((*wall - value(v)) * rate.inverse(), LongFloat{});
    if (!nearest || length < nearest->length) nearest = {length, v, side};
  }
  return nearest;
}

void PreciseVertex::advance(const Move& move, const Stop& stop) {
  release(move.variable);
  const LongFloat wall = bound(stop.variable, stop.side).value_or(LongFloat{});
  if (stop.variable >= columns_) return activate(stop.variable - columns_, stop.side, wall);
  places_[stop.variable] = 0;
  sides_[stop.variable] = static_cast<std::int8_t>(stop.side);
  point_[stop.variable] = wall;
}

}  // namespace smm
