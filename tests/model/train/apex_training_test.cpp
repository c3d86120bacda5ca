#include "model/train/apex_training.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "generator/apex_sampler.hpp"
#include "model/looks.hpp"
#include "model/train/apex_loss.hpp"
#include "oracles/instruction_sets.hpp"

namespace smm::test {
namespace {

class ApexKernels : public OnEachInstructionSet {};
INSTANTIATE_TEST_SUITE_P(All, ApexKernels, ApexKernels::all(), ApexKernels::name);

// A move is (x, Ax), and what is left of the forces is orthogonal to all such pairs.
TEST_P(ApexKernels, TheProjectionIsOrthogonal) {
  const Options options;
  Budget budget(options, Team::alone());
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
    projection.begin();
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

TEST_P(ApexKernels, TheSolverLooksAsTheTrainerDoes) {
  const ApexWeights weights = ApexWeights::of(shipped_network());
  const ApexSamples samples = sample_apex(10, 100, 1, 1);
  std::vector<ApexSample> batch;
  for (int k = 0; k < samples.size(); ++k) batch.push_back(samples.at(k));
  const std::vector<ApexVerdict> verdicts = judge_looks(weights, batch, 2, false);
  const Options options;
  Budget budget(options, Team::alone());
  for (std::size_t k = 0; k < batch.size(); ++k) {
    ApexImage image(batch[k].problem, 1, arena, GetParam());
    image.take(budget);
    Looks looks(image, weights, arena, GetParam());
    looks.begin();
    while (looks.taken() < 2 * kLooksPerRound) ASSERT_TRUE(looks.look());
    const std::span<const float> logits = looks.score().logits;
    for (int w = 0; w < image.walls(); ++w) {
      if (image.lower()[w] == image.upper()[w]) continue;  // Its side is a matter of rounding.
      EXPECT_NEAR(logits[w], verdicts[k].logits[w], 0.05 * (1.0 + std::abs(logits[w])));
    }
  }
}

TEST(ApexTraining, LowersTheLossOfOtherProblemsAndCanBeRepeated) {
  const ApexSamples samples = sample_apex(120, 60, 1, 1);
  Network start;
  set_untrained_apex(start, 2, 1);
  // Far from the best scalars, so that a few steps must show.
  for (std::size_t k = 0; k < 2 * std::size_t{kLooksPerRound}; ++k)
    start.parts.at("apex.looks").values[k * kLookWeights] -= 2.0F;
  ApexTrainingJob job;
  job.settings.epochs = 1;
  job.settings.learning_rate = 0.05;
  Network first = start;
  Network second = start;
  train_apex(job, samples, first);
  train_apex(job, samples, second);
  EXPECT_EQ(first.parts, second.parts);

  const ApexSamples others = sample_apex(20, 60, 2, 1);
  std::vector<ApexSample> batch;
  for (int k = 0; k < others.size(); ++k) batch.push_back(others.at(k));
  const auto loss = [&](const Network& network) {
    double sum = 0.0;
    for (const ApexVerdict& verdict : judge_looks(ApexWeights::of(network), batch, 2, false))
      sum += verdict.loss;
    return sum;
  };
  EXPECT_LT(loss(first), 0.9 * loss(start));

  job.should_stop = [] { return true; };
  EXPECT_THROW(train_apex(job, samples, second), Stopped);
}

}  // namespace
}  // namespace smm::test
