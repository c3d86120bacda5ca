#include "infer/learn/sampler.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <set>

#include "core/support/random.hpp"

namespace smm::test {
namespace {

using Draw = std::function<std::vector<double>(Random&)>;

// Of scenarios whose rows are equalities with these sides.
std::vector<std::vector<double>> samples_like(const Draw& draw, std::size_t given, int& factors) {
  const ScenarioSource source{given, [&](std::size_t k, ScenarioRoom& room) {
                                Random random(7, k);
                                room = {{{1.0}, draw(random), {}, {0.0}, {1.0}}};
                                return Scenario{Sense::minimize, room[0], room[1],
                                                room[1],         room[3], room[4]};
                              }};
  const Sampler sampler(source, 1, false);
  factors = sampler.factors();
  std::vector<std::vector<double>> samples;
  for (int k = 0; k < 500; ++k) {
    ScenarioRoom room;
    const Scenario sample = sampler.draw(k, 1.0, room);
    EXPECT_TRUE(std::ranges::equal(sample.row_lower, sample.row_upper));
    EXPECT_EQ(sample.cost[0], 1.0);
    samples.emplace_back(sample.row_lower.begin(), sample.row_lower.end());
  }
  return samples;
}

TEST(Sampler, KeepsALinearRelationAndGivesNewScenarios) {
  const auto balanced = [](Random& random) {
    std::vector<double> sides(12);
    for (double& side : sides) side = random.normal();
    sides.push_back(5.0 - std::accumulate(sides.begin(), sides.end(), 0.0));
    return sides;
  };
  int factors = 0;
  std::set<double> firsts;
  for (const std::vector<double>& sides : samples_like(balanced, 40, factors)) {
    EXPECT_NEAR(std::accumulate(sides.begin(), sides.end(), 0.0), 5.0, 1e-9);
    firsts.insert(sides[0]);
  }
  EXPECT_EQ(factors, 12);
  EXPECT_EQ(firsts.size(), 500U);
}

TEST(Sampler, KeepsSignsAndLevelsAndFindsTheCommonFactor) {
  const auto mixed = [](Random& random) {
    const double common = random.normal();
    std::vector<double> sides{common > 0.0 ? 10.0 : 25.0, -std::exp(2.0 * common),
                              random.chance(0.3) ? kInfinity : 1.0 + random.uniform()};
    for (int k = 0; k < 60; ++k) sides.push_back(10.0 + common + random.normal());
    return sides;
  };
  int factors = 0;
  double absent = 0.0;
  double products = 0.0;
  double squares = 0.0;
  for (const std::vector<double>& sides : samples_like(mixed, 200, factors)) {
    EXPECT_TRUE(sides[0] == 10.0 || sides[0] == 25.0);
    EXPECT_LT(sides[1], 0.0);
    EXPECT_GE(sides[2], 1.0);
    absent += std::isinf(sides[2]) ? 1.0 / 500 : 0.0;
    for (int k = 3; k < 62; ++k) {
      products += (sides[k] - 10.0) * (sides[k + 1] - 10.0) / (500 * 59);
      squares += (sides[k] - 10.0) * (sides[k] - 10.0) / (500 * 59);
    }
  }
  EXPECT_EQ(factors, 1);
  EXPECT_NEAR(absent, 0.3, 0.1);
  EXPECT_NEAR(products, 1.0, 0.3);
  EXPECT_NEAR(squares, 2.0, 0.3);
}

}  // namespace
}  // namespace smm::test
