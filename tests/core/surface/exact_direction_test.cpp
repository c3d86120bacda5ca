#include "core/surface/exact_direction.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "core/surface/steering.hpp"
#include "oracles/frames.hpp"
#include "oracles/geometry.hpp"
#include "oracles/small_problems.hpp"

namespace smm::test {
namespace {

// Rows and bounds through the origin, often more of them than there are dimensions. With small
// integers they also repeat, oppose and depend on each other.
Problem cone(bool small_integers, Random& random) {
  const int n = random.integer(2, 6);
  const int rows = random.integer(0, 6);
  const auto number = [&] { return small_integers ? random.integer(-1, 1) : random.normal(); };
  Problem problem;
  problem.sense = Sense::maximize;
  std::vector<double> values(static_cast<std::size_t>(n) * rows);
  for (double& value : values) value = number();
  problem.matrix = Matrix::dense(rows, n, values);
  for (int j = 0; j < n; ++j) {
    problem.cost.push_back(number());
    problem.lower.push_back(j < 2 && random.chance(0.5) ? 0.0 : -1.0);
    problem.upper.push_back(1.0);
  }
  for (int i = 0; i < rows; ++i) {
    const bool is_upper = random.chance(0.5);
    problem.row_upper.push_back(is_upper ? 0.0 : kInfinity);
    problem.row_lower.push_back(!is_upper || (i == 0 && random.chance(0.3)) ? 0.0 : -kInfinity);
  }
  return problem;
}

// In the solver's units, since those define what is steepest.
std::vector<double> by_enumeration(const Problem& problem, std::span<const double> scales) {
  const std::size_t n = problem.cost.size();
  const auto scaled = [&](std::span<const double> vector, double sign) {
    std::vector<double> result(n);
    for (std::size_t j = 0; j < n; ++j) result[j] = sign * vector[j] * scales[j];
    return result;
  };
  Vectors normals;
  for (std::size_t j = 0; j < n; ++j) {
    if (problem.lower[j] == 0.0) normals.emplace_back(n)[j] = -1.0;
  }
  for (int i = 0; i < problem.matrix.rows(); ++i) {
    if (problem.row_upper[i] == 0.0) normals.push_back(scaled(problem.matrix.row(i).values, 1.0));
    if (problem.row_lower[i] == 0.0) normals.push_back(scaled(problem.matrix.row(i).values, -1.0));
  }
  return project_on_cone(scaled(problem.cost, 1.0), normals);
}

TEST(ExactDirection, IsTheBestOverAllFacesOfTheCone) {
  int optima = 0;
  int ascents = 0;
  for (const int seed : seeds(400)) {
    Random random(seed);
    const Problem problem = cone(seed % 2 == 0, random);
    Standpoint at(problem, std::vector(problem.cost.size(), 0.0));
    Face& face = at.face;
    Direction direction = make_direction(face, at.arena);
    const bool rises = find_exact_direction(face, direction);

    std::vector<double> expected = by_enumeration(problem, face.walls().matrix().column_scales());
    const double length = std::sqrt(dot(expected, expected));
    ASSERT_EQ(rises, length > 1e-9) << "seed " << seed << describe(problem);
    ++(rises ? ascents : optima);
    if (!rises) continue;
    for (double& entry : expected) entry *= direction.length / length;
    EXPECT_LT(distance(expected, direction.rates), 1e-7) << "seed " << seed << describe(problem);
  }
  EXPECT_GT(optima, 0);
  EXPECT_GT(ascents, 0);
}

}  // namespace
}  // namespace smm::test
