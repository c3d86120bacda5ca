#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "core/lp/entries.hpp"
#include "core/lp/kept_vectors.hpp"
#include "generator/random_problems.hpp"
#include "oracles/proofs.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {

inline constexpr Keep kKeepAll{true, true, true, true, true, true};

/// Scenarios both as whole problems and as tables.
class ScenarioList {
 public:
  void add(const Problem& problem) {
    problems.push_back(problem);
    for (int k = 0; k < kVectorCount; ++k)
      std::ranges::copy(problem.*kVectors[k], std::back_inserter(values_[k]));
  }
  ScenarioTables tables() const {
    const auto table = [&](int k) { return Table::of(values_[k], problems.size()); };
    return {table(0), table(1), table(2), table(3), table(4)};
  }

  std::vector<Problem> problems;

 private:
  std::array<std::vector<double>, kVectorCount> values_;
};

inline Problem family_problem(int seed) {
  Random random(seed);
  Problem problem = seed % 4 == 3   ? dense_problem(30, 120, random)
                    : seed % 4 == 2 ? network_problem(300, random)
                                    : planning_problem(300, random);
  if (seed % 3 == 0) {
    problem.sense = problem.sense == Sense::minimize ? Sense::maximize : Sense::minimize;
    for (double& cost : problem.cost) cost = -cost;
  }
  problem.offset = seed;
  return Solver(problem).problem();
}

/// Its costs move, and its rows follow a point near `x`, so that it stays feasible.
inline Problem nearby(Problem problem, std::span<const double> x, Random& random) {
  std::vector<double> moved(x.begin(), x.end());
  for (int j = 0; j < problem.matrix.columns(); ++j) {
    problem.cost[j] *= 1.0 + 0.1 * random.normal();
    moved[j] =
        std::clamp(x[j] * (1.0 + 0.05 * random.normal()), problem.lower[j], problem.upper[j]);
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    const double shift = row_value(problem, i, moved) - row_value(problem, i, x);
    problem.row_lower[i] += shift;
    problem.row_upper[i] += shift;
  }
  return problem;
}

/// Fixes, frees, crosses or moves far the sides of some walls, so that any verdict may follow.
inline Problem disturbed(Problem problem, Random& random) {
  const int kind = random.integer(0, 5);
  if (kind == 5) {
    std::ranges::fill(problem.lower, -kInfinity);
    std::ranges::fill(problem.upper, kInfinity);
    std::ranges::fill(problem.row_upper, kInfinity);
    return problem;
  }
  for (int count = random.integer(1, 4); count > 0; --count) {
    const bool is_row = random.chance(0.5);
    const int k =
        random.integer(0, (is_row ? problem.matrix.rows() : problem.matrix.columns()) - 1);
    double& lower = (is_row ? problem.row_lower : problem.lower)[k];
    double& upper = (is_row ? problem.row_upper : problem.upper)[k];
    const std::pair<double, double> sides[] = {
        {0.0, 0.0}, {-kInfinity, kInfinity}, {2.0, 1.0}, {1e4, kInfinity}, {lower, kInfinity}};
    std::tie(lower, upper) = sides[kind];
  }
  return problem;
}

/// The first, and about that share of the others, are disturbed.
inline ScenarioList draw_scenarios(const Problem& problem, int count, double share,
                                   Random& random) {
  const std::vector<double> x = Solver(problem).solve().x;
  ScenarioList list;
  for (int k = 0; k < count; ++k) {
    const Problem usual = nearby(problem, x, random);
    list.add((k == 0 && share > 0.0) || random.chance(share) ? disturbed(usual, random) : usual);
  }
  return list;
}

/// With small whole numbers, and so with many ties.
inline ScenarioList integer_scenarios(const Problem& problem, int count, Random& random) {
  ScenarioList list;
  for (int k = 0; k < count; ++k) {
    Problem scenario = problem;
    for (double& cost : scenario.cost) cost += random.chance(0.3) ? random.integer(-2, 2) : 0;
    for (int i = 0; i < problem.matrix.rows(); ++i) {
      if (!random.chance(0.1)) continue;
      std::tie(scenario.row_lower[i], scenario.row_upper[i]) =
          sides_around(random.integer(-3, 3), random);
    }
    list.add(scenario);
  }
  return list;
}

/// Of a batch that has kept all vectors.
inline Result result_at(const Batch& batch, std::size_t k) {
  const auto vector = [k](const Vectors& kept) {
    const bool is_absent = std::ranges::all_of(kept[k], [](double v) { return std::isnan(v); });
    return std::vector(kept[k].begin(), is_absent ? kept[k].begin() : kept[k].end());
  };
  Result result;
  result.status = batch.status[k];
  result.objective = batch.objective[k];
  result.x = vector(batch.x);
  result.duals = vector(batch.duals);
  result.reduced_costs = vector(batch.reduced_costs);
  result.farkas = vector(batch.farkas);
  result.ray = vector(batch.ray);
  return result;
}

inline bool have_same_bits(const Batch& one, const Batch& other) {
  const auto same = [](std::span<const double> a, std::span<const double> b) {
    return std::ranges::equal(std::as_bytes(a), std::as_bytes(b));
  };
  return one.status == other.status && one.steps == other.steps &&
         same(one.objective, other.objective) &&
         std::ranges::all_of(kKeptVectors, [&](const KeptVector& kind) {
           return same((one.*kind.vectors).values(), (other.*kind.vectors).values());
         });
}

}  // namespace smm::test
