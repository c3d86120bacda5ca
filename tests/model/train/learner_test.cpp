#include "model/train/learner.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "datasets/toy_samples.hpp"
#include "model/flat_weights.hpp"
#include "model/forward.hpp"

namespace smm::test {
namespace {

const Field kFrame{.kind = FieldKind::cruciform, .dimension = 3};

double sigmoid(double x) { return 1.0 / (1.0 + std::exp(-x)); }

// The loss of one face-aligned sample, written out from its description.
double face_loss(const Samples& samples, std::size_t sample, int arms, const float* outputs) {
  const float* image = &samples.images[sample * arms * kArmChannels];
  const float* labels = &samples.labels[sample * arms];
  const float* cosines = &samples.cosines[sample * arms * (arms + 1)];
  std::vector<double> y;
  double exponentials = 0.0;
  double gate_loss = 0.0;
  int best = 0;
  for (int j = 0; j < arms && image[j * kArmChannels] > 0; ++j) {
    const float slope = image[j * kArmChannels];
    const double open = sigmoid(outputs[3 * j + 1]);
    exponentials += std::exp(outputs[3 * j]);
    gate_loss -= std::log(labels[j] > 0 ? open : 1.0 - open);
    y.push_back(slope * arm_weight(outputs[3 * j + 2]) * open);
    if (labels[j] * slope > labels[best] * image[best * kArmChannels]) best = j;
  }
  double along = 0.0;
  double squared = 0.0;
  for (std::size_t j = 0; j < y.size(); ++j) {
    along += y[j] * cosines[j * (arms + 1) + arms];
    for (std::size_t k = 0; k < y.size(); ++k) squared += y[j] * y[k] * cosines[j * (arms + 1) + k];
  }
  return std::log(exponentials) - outputs[3 * best] + gate_loss / static_cast<double>(y.size()) +
         3.0 * (1.0 - along / std::sqrt(squared));
}

TEST(Learner, AgreesWithTheSolversForwardPass) {
  for (const Field& field : {Field{}, Field{.arms = 7}, kFrame}) {
    for (const std::vector<int>& hidden : {std::vector<int>{}, {16}, {37, 5}}) {
      const Network network = untrained_network(field, hidden, 3);
      const Samples samples = toy_samples(5, field);
      const std::vector<float> expected = Learner(network).outputs(samples.images);
      const PackedNetwork packed(network);
      Arena arena;
      Forward forward(packed, arena);
      const std::size_t size = samples.images.size() / samples.size();
      auto next = expected.begin();
      for (std::size_t i = 0; i < samples.size(); ++i) {
        const Forward::Outputs outputs =
            forward.run(std::span(samples.images).subspan(i * size, size), view_count(field));
        for (int view = 0; view < view_count(field); ++view) {
          for (const float output : outputs[view]) EXPECT_NEAR(output, *next++, 1e-5);
        }
      }
      EXPECT_TRUE(next == expected.end());
    }
  }
}

TEST(Learner, FaceLossFollowsItsFormula) {
  Samples samples = toy_samples(40);
  const int arms = Field{}.arms;
  for (std::size_t i = 0; i < samples.size(); ++i) {  // Arms that are not orthogonal.
    if (samples.images[(i * arms + 1) * kArmChannels] == 0) continue;
    samples.cosines[i * arms * (arms + 1) + 1] = 0.4F;
    samples.cosines[i * arms * (arms + 1) + arms + 1] = 0.4F;
  }
  const Learner learner(untrained_network({}, std::vector{8}, 1));
  const std::vector<float> outputs = learner.outputs(samples.images);
  double expected = 0.0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    expected += face_loss(samples, i, arms, &outputs[i * arms * kArmOutputs]);
  }
  EXPECT_NEAR(learner.score(samples).loss, expected, 1e-3);
}

TEST(Learner, GradientAgreesWithDifferences) {
  for (const Field& field : {Field{}, kFrame}) {
    Network network = untrained_network(field, {}, 2);  // No ReLU, whose kinks spoil differences.
    const Samples samples = toy_samples(8, field);
    std::vector<double> gradient(weight_count(network.layers));
    Learner learner(network);
    learner.gradient(toy_samples(3, field), gradient);  // Must leave nothing behind.
    learner.gradient(samples, gradient);
    const std::vector<float> weights = flat_weights(network.layers);
    const auto loss_at = [&](std::size_t k, float change) {
      std::vector<float> moved = weights;
      moved[k] += change;
      set_flat_weights(network.layers, moved);
      return Learner(network).score(samples).loss;
    };
    for (std::size_t k = 0; k < weights.size(); ++k) {
      EXPECT_NEAR(gradient[k], (loss_at(k, 0.002F) - loss_at(k, -0.002F)) / 0.004, 0.01) << k;
    }
  }
}

TEST(Learner, StepsAsAdamDoes) {
  const Network network = untrained_network({}, {}, 2);
  Learner learner(network);
  learner.step(std::vector(weight_count(network.layers), 2.0), 0.1);
  learner.step(std::vector(weight_count(network.layers), -1.0), 0.1);
  const double mean = (0.9 * 0.1 * 2.0 - 0.1) / (1 - 0.9 * 0.9);
  const double square = (0.999 * 0.001 * 4.0 + 0.001) / (1 - 0.999 * 0.999);
  EXPECT_NEAR(learner.state().weights[5],
              flat_weights(network.layers)[5] - 0.1 - 0.1 * mean / std::sqrt(square), 1e-5);
}

TEST(Learner, ASampleWithoutArmsHasAFiniteGradient) {
  Samples samples = toy_samples(1);
  for (auto* values : {&samples.images, &samples.labels, &samples.cosines}) {
    std::fill(values->begin(), values->end(), 0.0F);
  }
  const Network network = untrained_network({}, std::vector{4}, 2);
  std::vector<double> gradient(weight_count(network.layers), 1.0);
  EXPECT_TRUE(std::isfinite(Learner(network).gradient(samples, gradient)));
  EXPECT_EQ(gradient, std::vector(gradient.size(), 0.0));
}

}  // namespace
}  // namespace smm::test
