#include <algorithm>

#include "generator/dense_draft.hpp"
#include "generator/dense_kinds.hpp"

namespace smm {
namespace {

// The best mixed strategy in a zero-sum game.
Problem matrix_game(int rows, int columns, Random& random) {
  DenseDraft draft(rows, columns);
  for (double& entry : draft.values) entry = random.uniform(-1.0, 1.0);
  for (int i = 0; i < rows; ++i) draft.row(i).back() = -1.0;
  draft.row_upper.assign(rows, 0.0);
  std::fill_n(draft.lower.begin(), columns - 1, 0.0);
  std::fill_n(draft.row(0).begin(), columns - 1, 1.0);
  draft.row(0).back() = 0.0;
  draft.row_lower[0] = draft.row_upper[0] = draft.cost.back() = 1.0;
  return draft.finish();
}

// The largest ball within a polytope.
Problem largest_ball(int rows, int columns, Random& random) {
  DenseDraft draft(rows, columns);
  const std::vector<double> inside = normal_vector(columns - 1, random);
  for (int i = 0; i < rows; ++i) {
    std::ranges::copy(normal_vector(columns - 1, random), draft.row(i).begin());
    draft.row(i).back() = draft.length(i);
    draft.row_upper[i] = draft.product(i, inside) + draft.row(i).back() * random.uniform(0.5, 2.0);
  }
  draft.cost.back() = -1.0;
  return draft.finish();
}

// The least absolute sum that meets the equations; each variable is split in two.
Problem basis_pursuit(int rows, int columns, Random& random) {
  const int half = columns / 2;
  DenseDraft draft(rows, 2 * half);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < half; ++j) {
      draft.row(i)[j] = random.normal();
      draft.row(i)[half + j] = -draft.row(i)[j];
    }
    draft.row_lower[i] = draft.row_upper[i] = random.normal();
  }
  std::ranges::fill(draft.cost, 1.0);
  std::ranges::fill(draft.lower, 0.0);
  return draft.finish();
}

// The widest margin between two classes, with weights in a box.
Problem widest_margin(int rows, int columns, Random& random) {
  DenseDraft draft(rows, columns);
  const std::vector<double> truth = normal_vector(columns - 1, random);
  for (int i = 0; i < rows; ++i) {
    std::ranges::copy(normal_vector(columns - 1, random), draft.row(i).begin());
    const double label = draft.product(i, truth) > 0.0 ? 1.0 : -1.0;
    for (double& entry : draft.row(i)) entry *= label;
    draft.row(i).back() = -1.0;
  }
  draft.row_lower.assign(rows, 0.0);
  std::fill_n(draft.lower.begin(), columns - 1, -1.0);
  std::fill_n(draft.upper.begin(), columns - 1, 1.0);
  draft.cost.back() = -1.0;
  return draft.finish();
}

// The best mean return of long and short positions, under a floor for the return in each scenario.
Problem portfolio(int rows, int columns, Random& random) {
  DenseDraft draft(rows, columns);
  std::vector<double> risks(columns);
  for (double& risk : risks) risk = log_uniform(random, 0.01, 0.05);
  std::ranges::fill(draft.row(0), 1.0);
  for (int i = 1; i < rows; ++i) {
    const double market = random.normal();
    for (int j = 0; j < columns; ++j) {
      draft.row(i)[j] = risks[j] * (0.1 + 0.7 * market + random.normal());
      draft.cost[j] -= draft.row(i)[j] / rows;
    }
  }
  draft.row_lower.assign(rows, -0.06);
  draft.row_lower[0] = draft.row_upper[0] = 1.0;
  draft.lower.assign(columns, -0.5);
  draft.upper.assign(columns, 0.5);
  return draft.finish();
}

// Rows of 1 and -1 with a whole range each, and columns in very different units.
Problem signed_ranges(int rows, int columns, Random& random) {
  DenseDraft draft(rows, columns);
  for (int j = 0; j < columns; ++j) {
    const double unit = log_uniform(random, 1e-2, 1e2);
    for (int i = 0; i < rows; ++i) draft.row(i)[j] = random.chance(0.5) ? unit : -unit;
    draft.cost[j] = unit * random.normal();
  }
  for (int i = 0; i < rows; ++i) {
    draft.row_lower[i] = -random.integer(1, 9);
    draft.row_upper[i] = random.integer(1, 9);
  }
  return draft.finish();
}

}  // namespace

std::span<const DenseKind> held_out_kinds() {
  static constexpr DenseKind kKinds[] = {
      {"matrix game", matrix_game, 1.0, 1.0},       {"largest ball", largest_ball, 4.0, 4.0},
      {"basis pursuit", basis_pursuit, 0.25, 0.25}, {"widest margin", widest_margin, 4.0, 4.0},
      {"portfolio", portfolio, 3.0, 3.0},           {"signed ranges", signed_ranges, 2.0, 2.0}};
  return kKinds;
}

}  // namespace smm
