#include "core/interior/scaled_lp.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>

#include "core/lp/scaled_lines.hpp"
#include "core/lp/sides.hpp"
#include "core/lp/tolerances.hpp"

namespace smm {
namespace {

// The median magnitude of those between the two limits.
std::optional<double> typical_of(std::vector<double> values, double least, double most) {
  for (double& value : values) value = std::abs(value);
  std::erase_if(values, [&](double value) { return !(value > least && value < most); });
  if (values.empty()) return std::nullopt;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

// Sides that keep the point from the origin tell its size. Others may stand for no limit.
double find_value_unit(const std::vector<double>& bounds, const Eigen::VectorXd& rhs) {
  std::vector<double> forcing(rhs.begin(), rhs.end());
  std::ranges::copy_if(bounds, std::back_inserter(forcing), [](double it) { return it > 0.0; });
  if (const auto unit = typical_of(std::move(forcing), kTinySide, kInfinity)) return *unit;
  return typical_of(bounds, kTinySide, kFarDistance).value_or(1.0);
}

}  // namespace

ScaledLp::ScaledLp(const LpView& problem) {
  const int m = problem.matrix.rows();
  const int n = problem.matrix.columns();
  std::size_t entries = 0;
  for (int i = 0; i < m; ++i) entries += problem.matrix.row(i).values.size();
  Arena arena;
  const CompressedLines by_rows = take_lines(m, entries, arena);
  const CompressedLines by_columns = take_lines(n + m, entries + m, arena);
  scales.resize(n + m);
  find_column_scales(problem.matrix, scales, arena.take<double>(std::size_t{3} * n));
  write_scaled_rows(problem.matrix, scales, true, by_rows);
  write_scaled_columns(problem.matrix, by_rows, by_columns);

  fixed_values.resize(n);
  rhs.setZero(m);
  std::vector<double> costs;
  std::vector<double> all_bounds;
  std::vector<Side> all_sides;
  for (int wall = 0; wall < n + m; ++wall) {
    const auto [lower, upper] =
        wall < n ? Sides::of_row(problem.lower[wall], problem.upper[wall])
                 : Sides::of_row(problem.row_lower[wall - n], problem.row_upper[wall - n]);
    const double own_cost = wall < n ? problem.cost[wall] : 0.0;
    if (lower < upper) {
      const auto variable = static_cast<int>(walls.size());
      walls.push_back(wall);
      costs.push_back(own_cost * scales[wall]);
      all_sides.insert(all_sides.end(), {{variable, 1.0F}, {variable, -1.0F}});
      all_bounds.insert(all_bounds.end(), {lower / scales[wall], -upper / scales[wall]});
    } else if (std::isfinite(lower)) {
      if (wall < n) fixed_values[wall] = lower;
      fixed_cost += own_cost * lower;
      for (int e = by_columns.starts[wall]; e < by_columns.starts[wall + 1]; ++e)
        rhs[by_columns.indices[e]] -= by_columns.values[e] * lower / scales[wall];
    }
  }
  matrix.resize(m, std::ssize(walls));
  matrix.reserve(by_columns.starts[n + m]);
  for (int v = 0; v < variables(); ++v) {
    matrix.startVec(v);
    for (int e = by_columns.starts[walls[v]]; e < by_columns.starts[walls[v] + 1]; ++e)
      matrix.insertBack(by_columns.indices[e], v) = by_columns.values[e];
  }
  matrix.finalize();

  value_unit = find_value_unit(all_bounds, rhs);
  // A far bound would swamp the start. If the optimum needs it, the simplex finds that.
  std::vector<double> near_bounds;
  for (std::size_t k = 0; k < all_sides.size(); ++k) {
    if (!(all_bounds[k] > -kFarDistance * std::max(value_unit, 1.0))) continue;
    sides.push_back(all_sides[k]);
    near_bounds.push_back(all_bounds[k]);
  }
  bounds = Eigen::VectorXd::Map(near_bounds.data(), std::ssize(near_bounds));
  bounds /= value_unit;
  rhs /= value_unit;
  cost_unit = (problem.sense == Sense::minimize ? 1.0 : -1.0) *
              typical_of(costs, 0.0, kInfinity).value_or(1.0);
  cost = Eigen::VectorXd::Map(costs.data(), std::ssize(costs)) / cost_unit;
  fixed_cost /= cost_unit;
}

void ScaledLp::write_point(const Eigen::VectorXd& z, std::span<double> x) const {
  std::ranges::copy(fixed_values, x.begin());
  for (int v = 0; v < variables() && walls[v] < std::ssize(x); ++v)
    x[walls[v]] = z[v] * scales[walls[v]] * value_unit;
}

// The matrix holds minus the user's.
void ScaledLp::write_duals(const Eigen::VectorXd& y, std::span<double> duals) const {
  for (int i = 0; i < rows(); ++i) duals[i] = -y[i] * cost_unit / scales[fixed_values.size() + i];
}

}  // namespace smm
