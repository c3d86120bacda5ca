// Reads the simplex's point, multipliers and basis off its tableau, in the user's units.
#include <algorithm>
#include <cmath>

#include "core/simplex/simplex.hpp"

namespace smm {
namespace {

// Where both sides are the same, the one that counts is that to which the multiplier points.
// Written without branches, which the sides of a basis would defeat.
std::int8_t side_of(Side side, double move, double reduced_cost) {
  const int rests = static_cast<int>(side) & 1;  // On its lower or its upper side.
  const int pointed = reduced_cost < 0.0 ? 1 : -1;
  return static_cast<std::int8_t>(-rests & (move == 0.0 ? pointed : static_cast<int>(side)));
}

}  // namespace

void Simplex::write_point(std::span<double> x) {
  const std::span<const double> swept = walk_.swept_optimum();
  if (swept.empty()) return vertex_.write_point(x);
  std::ranges::copy(swept, x.begin());
}

// A multiplier that points to the side on which its row does not rest is noise.
void Simplex::write_duals(std::span<double> duals) {
  const int n = tableau_.columns();
  const double* const costs = vertex_.reduced_costs();
  const double* const moves = vertex_.moves();
  const auto dual_of = [&](int slot, int v) {
    const bool is_kept = (moves[slot] != kEitherWay) & (moves[slot] * costs[slot] >= 0.0);
    return tableau_.user_dual(v, is_kept ? costs[slot] : 0.0) + 0.0;  // Not -0.
  };
  if (!tableau_.is_dense()) {
    for (int i = 0, rows = tableau_.rows(); i < rows; ++i) duals[i] = dual_of(n + i, n + i);
    return;
  }
  for (int slot = 0; slot < n; ++slot) {
    if (const int v = tableau_.slot_variable(slot); v >= n)
      duals[tableau_.user_row(v)] = dual_of(slot, v);
  }
}

void Simplex::write_farkas(double noise, std::span<double> farkas) {
  const Tableau::Variables& variables = tableau_.variables();
  const int row = walk_.endless_index();
  const double sign = vertex_.value(row) < vertex_.lower(row) ? 1.0 : -1.0;
  tableau_.write_row_multipliers(row, by_variable_);
  double largest = 0.0;
  for (int v = tableau_.columns(); v < tableau_.variable_count(); ++v)
    largest = std::max(largest, std::abs(by_variable_[v]));
  std::ranges::fill(farkas, 0.0);
  for (int v = tableau_.columns(); v < tableau_.variable_count(); ++v) {
    const double multiplier = sign * by_variable_[v];
    const bool has_side = std::isfinite(multiplier > 0.0 ? variables.lower[v] : variables.upper[v]);
    if (has_side && std::abs(multiplier) > noise * largest)
      farkas[tableau_.user_row(v)] = multiplier / variables.scale[v];
  }
}

void Simplex::write_ray(double noise, std::span<double> ray) {
  const Tableau::Variables& variables = tableau_.variables();
  walk_.write_ray(ray);
  double largest_scaled = 0.0;
  for (std::size_t j = 0; j < ray.size(); ++j)
    largest_scaled = std::max(largest_scaled, std::abs(ray[j]) / variables.scale[j]);
  double largest = 0.0;
  for (std::size_t j = 0; j < ray.size(); ++j) {
    const bool is_open = std::isinf(ray[j] > 0.0 ? variables.upper[j] : variables.lower[j]);
    if (!is_open || std::abs(ray[j]) <= noise * largest_scaled * variables.scale[j]) ray[j] = 0.0;
    largest = std::max(largest, std::abs(ray[j]));
  }
  for (double& entry : ray) entry /= largest;
}

bool Simplex::write_forced_misses(std::span<double> by_row) {
  std::ranges::fill(by_row, 0.0);
  for (int r = 0; r < tableau_.rows(); ++r) {
    const int v = tableau_.row_variable(r);
    if (v < tableau_.columns() || r == walk_.endless_index()) continue;
    const double violation = vertex_.violation(r);
    const double most = kFarOutside * (tableau_.unit() + std::abs(vertex_.value(r)));
    if (!(violation > 0.0 && violation <= most) || walk_.can_mend(r)) continue;
    const double miss = violation * tableau_.variables().scale[v];
    by_row[tableau_.user_row(v)] = vertex_.value(r) < vertex_.lower(r) ? -miss : miss;
  }
  return true;
}

bool Simplex::write_best_point(std::span<double> x) {
  if (!vertex_.has_values()) return false;
  vertex_.write_unshifted_point(x);
  return true;
}

// A sparse tableau has a slot for each wall, in their order.
void Simplex::write_sides(std::span<std::int8_t> columns, std::span<std::int8_t> rows) const {
  const int n = tableau_.columns();
  const Side* const sides = tableau_.variables().side.data();
  const double* const moves = vertex_.moves();
  const double* const costs = vertex_.reduced_costs();
  if (!tableau_.is_dense() && vertex_.has_values()) {
    const auto write = [=](int first, int count, std::int8_t* __restrict out) {
      for (int k = 0; k < count; ++k)
        out[k] = side_of(sides[first + k], moves[first + k], costs[first + k]);
    };
    write(0, n, columns.data());
    write(n, tableau_.rows(), rows.data());
    return;
  }
  std::ranges::fill(columns, 0);
  std::ranges::fill(rows, 0);
  const auto put = [n, by_column = columns.data(), by_row = rows.data(),
                    user_rows = tableau_.user_rows().data()](int v, std::int8_t side) {
    if (v < n) {
      by_column[v] = side;
    } else {
      by_row[user_rows[v - n]] = side;
    }
  };
  if (vertex_.has_values()) {
    const int* const variables = tableau_.slot_variables().data();
    for (int slot = 0; slot < n; ++slot)
      put(variables[slot], side_of(sides[variables[slot]], moves[slot], costs[slot]));
  } else {
    for (int v = 0; v < tableau_.variable_count(); ++v)
      put(v, static_cast<std::int8_t>(sides[v] == Side::loose ? Side::basic : sides[v]));
  }
}

void Simplex::write_sides_and_costs(std::span<std::int8_t> sides,
                                    std::span<double> reduced_costs) const {
  write_sides(sides.first(tableau_.columns()), sides.subspan(tableau_.columns(), tableau_.rows()));
  for (int v = 0; v < tableau_.variable_count(); ++v) {
    const double cost = sides[v] != 0 && vertex_.has_values() ? vertex_.reduced_costs()[v] : 0.0;
    reduced_costs[v] = tableau_.user_dual(v, cost);
  }
}

void Simplex::write_basis(Basis& basis) { write_sides(basis.columns, basis.rows); }

}  // namespace smm
