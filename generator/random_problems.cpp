#include "generator/random_problems.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace smm {
namespace {

void fill_with_unit_vectors(std::span<double> values, int n, Random& random) {
  random.fill_normal(values);
  for (auto vector = values.begin(); vector != values.end(); vector += n) {
    const double scale = 1.0 / std::sqrt(std::inner_product(vector, vector + n, vector, 0.0));
    for (double& entry : std::span(vector, n)) entry *= scale;
  }
}

// Maximises a random unit cost over a cube; the rows are still to come.
Problem cube(int n, double lower, double upper, Random& random) {
  Problem problem;
  problem.sense = Sense::maximize;
  problem.cost.resize(n);
  fill_with_unit_vectors(problem.cost, n, random);
  problem.lower.assign(n, lower);
  problem.upper.assign(n, upper);
  return problem;
}

void set_dense_rows(Problem& problem, std::vector<double> values) {
  const std::size_t rows = problem.row_upper.size();
  problem.row_lower.assign(rows, -kInfinity);
  problem.matrix = Matrix::dense(static_cast<int>(rows), static_cast<int>(problem.cost.size()),
                                 std::move(values));
}

}  // namespace

Problem dense_problem(int n, int rows, Random& random) {
  Problem problem = cube(n, -2.0, 2.0, random);
  std::vector<double> values(static_cast<std::size_t>(rows) * n);
  fill_with_unit_vectors(values, n, random);
  problem.row_upper.assign(rows, 1.0);
  set_dense_rows(problem, std::move(values));
  return problem;
}

Problem sparse_problem(int n, int rows, Random& random) {
  const auto decades = [&](double count) { return std::pow(10.0, random.uniform(-count, count)); };
  Problem problem = cube(n, 0.0, 0.0, random);
  std::vector<double> units(n);
  std::vector<double> inside(n);
  for (int j = 0; j < n; ++j) {
    units[j] = decades(2.0);
    problem.upper[j] = units[j] * random.uniform(1.0, 10.0);
    if (random.chance(0.2)) problem.lower[j] = -units[j] * random.uniform(1.0, 10.0);
    problem.cost[j] /= units[j];
    inside[j] = units[j] * random.uniform(0.1, 0.9);
  }

  std::vector<int> columns(n);
  std::iota(columns.begin(), columns.end(), 0);
  std::vector<Matrix::Entry> entries;
  const int equalities = std::min(random.integer(0, n / 4), rows);
  for (int i = 0; i < rows; ++i) {
    const double unit = decades(2.0);
    double value = 0.0;
    for (int k = 0, count = std::min(random.integer(2, 6), n); k < count; ++k) {
      std::swap(columns[k], columns[random.integer(k, n - 1)]);
      const int j = columns[k];
      const double size = decades(0.7);
      entries.push_back({i, j, (random.chance(0.5) ? size : -size) * unit / units[j]});
      value += entries.back().value * inside[j];
    }
    const double slack = i < equalities ? 0.0 : unit * random.uniform(0.1, 3.0);
    const bool two_sided = i < equalities || random.chance(0.1);
    const bool has_upper = random.chance(0.5);
    problem.row_lower.push_back(two_sided || !has_upper ? value - slack : -kInfinity);
    problem.row_upper.push_back(two_sided || has_upper ? value + slack : kInfinity);
  }
  problem.matrix = Matrix::sparse(rows, n, entries);
  return problem;
}

Problem degenerate_problem(int n, int rows, Random& random) {
  Problem problem = cube(n, 0.0, 3.0, random);
  for (double& cost : problem.cost) cost = random.integer(-2, 4);
  // Each row passes through, or just beside, the outermost of a few points of the grid.
  constexpr int kCorners = 3;
  std::vector<int> corners(static_cast<std::size_t>(kCorners) * n);
  for (int& coordinate : corners) coordinate = random.chance(0.4) ? 0 : random.integer(0, 3);
  std::vector<double> values(static_cast<std::size_t>(rows) * n);
  for (auto row = values.begin(); row != values.end(); row += n) {
    std::generate(row, row + n, [&] { return random.chance(0.5) ? 0 : random.integer(-2, 2); });
    double side = -kInfinity;
    for (auto corner = corners.begin(); corner != corners.end(); corner += n) {
      side = std::max(side, std::inner_product(row, row + n, corner, 0.0));
    }
    problem.row_upper.push_back(side + (random.chance(0.25) ? 1.0 : 0.0));
  }
  set_dense_rows(problem, std::move(values));
  return problem;
}

Problem authors_problem(int n, int rows, Random& random) {
  constexpr double kSide = 200.0;
  // Two planes are alike if both their unit normals and their distances from the centre are close.
  constexpr double kAlikeCosine = 0.94;
  constexpr double kAlikeDistance = 25.0;
  constexpr int kAttemptsPerRow = 20;

  Problem problem = cube(n, 0.0, kSide, random);
  for (double& cost : problem.cost) cost = std::abs(cost);
  std::vector<double> values;
  std::vector<double> distances;
  std::vector<double> normal(n);
  for (int attempt = 0; attempt < kAttemptsPerRow * rows && std::ssize(distances) < rows;
       ++attempt) {
    fill_with_unit_vectors(normal, n, random);
    const double distance = random.uniform(kSide / 4, kSide / 2);
    bool is_new =
        kSide / 2 - distance > kAlikeDistance ||
        std::ranges::all_of(normal, [](double entry) { return std::abs(entry) < kAlikeCosine; });
    for (std::size_t i = 0; is_new && i < distances.size(); ++i) {
      is_new = std::abs(distances[i] - distance) > kAlikeDistance ||
               std::inner_product(normal.begin(), normal.end(), &values[i * n], 0.0) < kAlikeCosine;
    }
    if (!is_new) continue;
    values.insert(values.end(), normal.begin(), normal.end());
    distances.push_back(distance);
    problem.row_upper.push_back(std::accumulate(normal.begin(), normal.end(), 0.0) * kSide / 2 +
                                distance);
  }
  set_dense_rows(problem, std::move(values));
  return problem;
}

}  // namespace smm
