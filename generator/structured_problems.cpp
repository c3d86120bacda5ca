// Two more shapes of real LPs: flows through a network, and covers.
#include <algorithm>
#include <cmath>
#include <vector>

#include "generator/random_problems.hpp"

namespace smm {

// Nodes stand on a ring, and arcs join near ones. Some arcs lose or gain, and some share a limit.
// The sides are those of one random flow, and no cost is negative.
Problem network_problem(int n, Random& random) {
  const int nodes = std::max(2, static_cast<int>(n * random.uniform(0.15, 0.45)));
  const int limits = static_cast<int>(nodes * random.uniform(0.0, 0.6));
  const int reach = random.integer(2, 20);
  const double lossy_share = random.chance(0.5) ? 0.0 : random.uniform();
  const double bounded_share = random.uniform();
  Problem problem;
  std::vector<Matrix::Entry> entries;
  std::vector<double> values(nodes + limits);
  for (int j = 0; j < n; ++j) {
    const double flow = random.chance(0.5) ? 0.0 : std::exp(random.normal());
    const auto add = [&](int row, double value) {
      entries.push_back({row, j, value});
      values[row] += value * flow;
    };
    const int from = j % nodes;
    const int hop = random.integer(1, std::min(reach, nodes - 1));
    add(from, -1.0);
    add((from + (random.chance(0.5) ? hop : nodes - hop)) % nodes,
        random.chance(lossy_share) ? random.uniform(0.6, 1.2) : 1.0);
    for (int k = limits > 0 ? random.integer(0, 2) : 0; k > 0; --k)
      add(nodes + (from * limits / nodes + random.integer(0, reach)) % limits, random.uniform());
    problem.cost.push_back(std::round(hop * random.uniform(0.0, 3.0)));
    problem.upper.push_back(random.chance(bounded_share) ? flow + random.uniform(0.0, 3.0)
                                                         : kInfinity);
  }
  problem.lower.assign(n, 0.0);
  for (int i = 0; i < nodes + limits; ++i) {
    problem.row_lower.push_back(i < nodes ? values[i] : -kInfinity);
    problem.row_upper.push_back(i < nodes ? values[i] : values[i] * random.uniform(1.0, 1.3));
  }
  problem.matrix = Matrix::sparse(nodes + limits, n, entries);
  return problem;
}

// Columns of very different lengths cover neighbouring rows, some of them exactly. The first
// columns cover one row each, dearly.
Problem covering_problem(int n, Random& random) {
  const int rows = std::max(1, static_cast<int>(n * random.uniform(0.1, 0.4)));
  const double unit_share = random.chance(0.5) ? 1.0 : random.uniform();
  const double equality_share = random.uniform();
  Problem problem;
  std::vector<Matrix::Entry> entries;
  for (int j = 0; j < n; ++j) {
    int row = j % rows;
    const int length = j < rows ? 1 : 2 + static_cast<int>(std::exp(random.normal()));
    for (int k = 0; k < length; ++k, row = (row + random.integer(1, 8)) % rows)
      entries.push_back({row, j, random.chance(unit_share) ? 1.0 : std::exp(random.normal())});
    problem.cost.push_back(std::round((j < rows ? 30.0 : 5.0 * length) * random.uniform(0.5, 2.0)));
  }
  problem.lower.assign(n, 0.0);
  problem.upper.assign(n, kInfinity);
  for (int i = 0; i < rows; ++i) {
    problem.row_lower.push_back(random.integer(1, 3));
    problem.row_upper.push_back(random.chance(equality_share) ? problem.row_lower[i] : kInfinity);
  }
  problem.matrix = Matrix::sparse(rows, n, entries);
  return problem;
}

}  // namespace smm
