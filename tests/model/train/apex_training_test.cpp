#include "model/train/apex_training.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "generator/apex_sampler.hpp"
#include "generator/random_problems.hpp"
#include "model/looks.hpp"
#include "model/train/apex_loss.hpp"
#include "oracles/instruction_sets.hpp"

namespace smm::test {
namespace {

// Few, since the second stage magnifies the rounding of float32.
constexpr LookCounts kCounts = {8, 4};

class ApexKernels : public OnEachInstructionSet {};
INSTANTIATE_TEST_SUITE_P(All, ApexKernels, ApexKernels::all(), ApexKernels::name);

// A move is (x, Ax), and what is left of the forces is orthogonal to all such pairs.
TEST_P(ApexKernels, TheProjectionIsOrthogonal) {
  Budget budget;
  for (const auto& [m, n] : {std::pair{1, 1}, {150, 67}, {41, 140}, {64, 64}, {140, 300}}) {
    Projection projection(m, n, 1, arena, GetParam());
    const FloatRows a = projection.matrix();
    std::vector<float> forces(padded(n) + padded(m));
    for (int i = 0; i < m; ++i) {
      std::fill_n(a[i], padded(n), 0.0F);
      std::ranges::copy(draw(n), a[i]);
    }
    std::ranges::copy(draw(n), forces.begin());
    std::ranges::copy(draw(m), forces.begin() + padded(n));
    projection.begin(m, n);
    ASSERT_TRUE(projection.factorise(budget));
    std::vector<float> moves(forces.size());
    projection.apply(forces.data(), moves.data());
    std::vector<double> left(n);
    for (int i = 0; i < m; ++i) {
      double value = 0.0;
      for (int j = 0; j < n; ++j) {
        value += a[i][j] * moves[j];
        left[j] += a[i][j] * (forces[padded(n) + i] - moves[padded(n) + i]);
      }
      EXPECT_NEAR(value, moves[padded(n) + i], 1e-4);
    }
    for (int j = 0; j < n; ++j) EXPECT_NEAR(left[j], moves[j] - forces[j], 1e-4);
  }
}

TEST_P(ApexKernels, TheApexMeetsABudgetOverManyColumns) {
  constexpr int kColumns = 400;
  Random draws(1);
  Problem problem = dense_problem(kColumns, 40, draws);
  problem.lower.assign(kColumns, 0.0);
  problem.upper.assign(kColumns, kInfinity);
  std::fill_n(problem.matrix.values().begin(), kColumns, 1.0);
  problem.row_lower[0] = problem.row_upper[0] = 10.0 * kColumns;
  Budget budget;
  ApexImage image(problem, 1, arena, GetParam());
  image.take(budget);
  std::vector<double> apex(kColumns);
  image.write_point(std::vector<float>(image.walls()).data(), apex);
  EXPECT_NEAR(std::reduce(apex.begin(), apex.end()) / problem.row_upper[0], 1.0, 0.02);
}

// For any point with the fixed columns on their bounds.
TEST_P(ApexKernels, AFocusedImageShowsTheSameSlacksTimesTheWeights) {
  Budget budget;
  for (int seed = 1; seed <= 60; ++seed) {
    Random draws(seed);
    const Problem problem = dense_problem(draws.integer(1, 40), draws.integer(1, 40), draws);
    ApexImage image(problem, 1, arena, GetParam());
    image.take(budget);
    const double kept_share = draws.uniform(-0.1, 1.1);
    std::vector<float> weights(image.walls());
    std::vector<float> sides(weights.size());
    for (std::size_t w = 0; w < weights.size(); ++w) {
      weights[w] = draws.chance(kept_share) ? static_cast<float>(draws.uniform(0.2, 5.0)) : 0.0F;
      sides[w] = draws.chance(0.5) ? 1.0F : -1.0F;
    }
    std::vector<double> x(problem.cost.size());
    for (std::size_t j = 0; j < x.size(); ++j)
      x[j] = weights[j] != 0.0F ? draws.normal() : sides[j] * problem.upper[j];
    std::vector<float> values(weights.size());
    image.write_values(x, values);
    std::vector<float> slacks(weights.size());
    int kept = 0;
    for (int w = 0; w < image.walls(); ++w) {
      slacks[w] = image.upper()[w] - values[w];
      kept += image.home(w) >= 0 && weights[w] != 0.0F ? 1 : 0;
    }

    std::vector<float> multipliers(weights.size(), 1.0F);
    image.focus(weights, sides, values.data(), multipliers.data());
    ASSERT_EQ(image.rows() + image.columns(), kept);
    std::vector<float> fresh(image.walls());
    image.write_values(x, fresh);
    for (int w = 0; w < image.walls(); ++w) {
      const int home = image.home(w);
      if (home < 0) continue;
      const double slack = weights[home] * slacks[home];
      EXPECT_NEAR(image.upper()[w] - fresh[w], slack, 1e-3 * (1.0 + std::abs(slack))) << seed;
      EXPECT_NEAR(values[w], fresh[w], 1e-3 * (1.0 + std::abs(fresh[w]))) << seed;
      EXPECT_FLOAT_EQ(multipliers[w] * weights[home], 1.0F);
    }
    std::vector<double> point(x.size());
    image.write_point(values.data(), point);
    for (std::size_t j = 0; j < x.size(); ++j) EXPECT_NEAR(point[j], x[j], 1e-4) << seed;
  }
}

std::vector<ApexSample> solved_problems(int count, int walls, std::uint64_t seed) {
  const ApexSamples samples = sample_apex(count, walls, seed, 1);
  std::vector<ApexSample> batch;
  for (int k = 0; k < samples.size(); ++k) batch.push_back(samples.at(k));
  return batch;
}

TEST_P(ApexKernels, TheSolverLooksAsTheTrainerDoes) {
  const ApexWeights weights = ApexWeights::of(shipped_network());
  const std::vector<ApexSample> batch = solved_problems(10, 100, 1);
  const std::vector<ApexVerdict> verdicts = judge_looks(weights, batch, kCounts, false);
  Budget budget;
  for (std::size_t k = 0; k < batch.size(); ++k) {
    ApexImage image(batch[k].problem, 1, arena, GetParam());
    image.take(budget);
    Looks looks(image, weights, arena, GetParam());
    looks.begin();
    for (int look = 0; look < kCounts[kWhole]; ++look) ASSERT_TRUE(looks.look());
    looks.focus(looks.score());
    ASSERT_TRUE(image.factorise(budget));
    for (int look = 0; look < kCounts[kFocused]; ++look) ASSERT_TRUE(looks.look());
    const std::span<const float> logits = looks.score().logits;
    ASSERT_EQ(logits.size(), verdicts[k].logits.size());
    for (int w = 0; w < image.walls(); ++w) {
      if (image.lower()[w] == image.upper()[w]) continue;  // Its side is a matter of rounding.
      EXPECT_NEAR(logits[w], verdicts[k].logits[w], 0.05 * (1.0 + std::abs(logits[w])));
    }
  }
}

double loss_on_others(const Network& network, const LookCounts& counts) {
  double sum = 0.0;
  for (const ApexVerdict& verdict :
       judge_looks(ApexWeights::of(network), solved_problems(20, 60, 2), counts, false))
    sum += verdict.loss;
  return sum;
}

// Far from the best scalars, so that a few steps of training must show.
Network with_short_steps() {
  Network network;
  set_untrained_apex(network, 2, 1);
  for (std::size_t k = 0; k < 2 * std::size_t{kApexStages} * kLooksPerRound; ++k)
    network.parts.at("apex.looks").values[k * kLookWeights] -= 2.0F;
  return network;
}

TEST(ApexTraining, LowersTheLossOfOtherProblemsAndCanBeRepeated) {
  const ApexSamples samples = sample_apex(120, 60, 1, 1);
  const Network start = with_short_steps();
  ApexTrainingJob job;
  job.lesson = {.rounds = 2, .epochs = 1, .learning_rate = 0.05};
  Network first = start;
  Network second = start;
  train_apex(job, samples, first);
  train_apex(job, samples, second);
  EXPECT_EQ(first.parts, second.parts);
  EXPECT_LT(loss_on_others(first, kCounts), 0.9 * loss_on_others(start, kCounts));

  job.should_stop = [] { return true; };
  EXPECT_THROW(train_apex(job, samples, second), Stopped);
}

TEST(ApexTraining, AddedRoundsRepeatTheLast) {
  constexpr LookCounts kLong = {32, 36};
  Network network = shipped_network();
  const int rounds = ApexWeights::of(network).rounds();
  add_apex_rounds(network, 2);
  EXPECT_EQ(ApexWeights::of(network).rounds(), rounds + 2);
  EXPECT_EQ(loss_on_others(network, kLong), loss_on_others(shipped_network(), kLong));
}

TEST(ApexTraining, LateRoundsHelpLongStagesAndLeaveShortOnesAlone) {
  constexpr LookCounts kShort = {8, 8};
  constexpr LookCounts kLong = {12, 12};
  const Network start = with_short_steps();
  Network network = start;
  add_apex_rounds(network, 1);
  train_apex({.lesson = {.rounds = 1, .epochs = 1, .learning_rate = 0.05}},
             sample_apex(120, 60, 1, 1), network);
  EXPECT_EQ(loss_on_others(network, kShort), loss_on_others(start, kShort));
  EXPECT_LT(loss_on_others(network, kLong), 0.95 * loss_on_others(start, kLong));
}

}  // namespace
}  // namespace smm::test
