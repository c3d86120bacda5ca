#include "oracles/sparse_problems.hpp"

#include <tuple>
#include <vector>

#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

// The first row and the first two columns are dense, and the last row is the sum of two others.
std::vector<Matrix::Entry> awkward_entries(int rows, int columns, Random& random) {
  std::vector<Matrix::Entry> entries;
  for (int i = 0; i + 1 < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      if (!random.chance(i == 0 || j < 2 ? 0.9 : 5.0 / columns)) continue;
      const double value = random.integer(1, 3) * (random.chance(0.5) ? 1.0 : -1.0);
      entries.push_back({i, j, value});
      if (i == 1 || i == 2) entries.push_back({rows - 1, j, value});
    }
  }
  return entries;
}

// One that may stand beside that value at an optimum.
double multiplier_for(double value, double lower, double upper, Random& random) {
  return random.integer(value == upper ? -2 : 0, value == lower ? 2 : 0);
}

}  // namespace

Problem awkward_sparse_problem(int rows, int columns, Random& random) {
  Problem problem;
  const std::vector<Matrix::Entry> entries = awkward_entries(rows, columns, random);
  problem.matrix = Matrix::sparse(rows, columns, entries);
  problem.lower = problem.upper = problem.cost = std::vector<double>(columns);
  problem.row_lower = problem.row_upper = std::vector<double>(rows);
  std::vector<double> x(columns);
  for (int j = 0; j < columns; ++j) {
    x[j] = random.integer(-3, 3);
    std::tie(problem.lower[j], problem.upper[j]) = sides_around(x[j], random);
    problem.cost[j] = multiplier_for(x[j], problem.lower[j], problem.upper[j], random);
  }
  std::vector<double> values(rows);
  for (const auto& [i, j, value] : entries) values[i] += value * x[j];
  std::vector<double> duals(rows);
  for (int i = 0; i < rows; ++i) {
    std::tie(problem.row_lower[i], problem.row_upper[i]) = i == 1 || i == 2 || i + 1 == rows
                                                               ? std::pair(values[i], values[i])
                                                               : sides_around(values[i], random);
    duals[i] = multiplier_for(values[i], problem.row_lower[i], problem.row_upper[i], random);
  }
  for (const auto& [i, j, value] : entries) problem.cost[j] += value * duals[i];
  if (random.chance(0.5)) {
    problem.sense = Sense::maximize;
    for (double& cost : problem.cost) cost = -cost;
  }
  return problem;
}

}  // namespace smm::test
