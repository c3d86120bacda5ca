#include "model/forward.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "oracles/instruction_sets.hpp"

namespace smm::test {
namespace {

using ForwardPass = OnEachInstructionSet;
INSTANTIATE_TEST_SUITE_P(On, ForwardPass, ForwardPass::all(), ForwardPass::name);

std::vector<double> by_plain_loops(const std::vector<Layer>& layers, std::span<const float> view) {
  std::vector<double> values(view.begin(), view.end());
  for (const Layer& layer : layers) {
    std::vector<double> next(layer.biases.begin(), layer.biases.end());
    for (std::size_t unit = 0; unit < next.size(); ++unit) {
      for (std::size_t i = 0; i < values.size(); ++i)
        next[unit] += layer.weights[unit * values.size() + i] * values[i];
      if (&layer != &layers.back()) next[unit] = std::max(next[unit], 0.0);
    }
    values = next;
  }
  return values;
}

TEST_P(ForwardPass, AgreesWithPlainLoops) {
  std::vector<Network> networks{shipped_network()};
  for (const std::vector<int>& hidden : {std::vector<int>{}, {1}, {16}, {17, 5}, {40, 33, 8}}) {
    networks.push_back(untrained_network({.arms = kMaxArms}, hidden, 1));
    networks.push_back(
        untrained_network({.kind = FieldKind::hypercubic, .dimension = 3}, hidden, 1));
  }
  for (const Network& network : networks) {
    const PackedNetwork packed(network);
    Forward forward(packed, arena, GetParam());
    const int inputs = input_size(network.field);
    for (int views = 1; views <= view_count(network.field); ++views) {
      const std::span<double> drawn = draw(views * inputs);
      const std::vector<float> image(drawn.begin(), drawn.end());
      const Forward::Outputs outputs = forward.run(image, views);
      for (int v = 0; v < views; ++v) {
        const std::vector<double> expected = by_plain_loops(
            network.layers, std::span(image).subspan(std::size_t{1} * v * inputs, inputs));
        ASSERT_EQ(outputs[v].size(), expected.size());
        for (std::size_t k = 0; k < expected.size(); ++k)
          EXPECT_NEAR(outputs[v][k], expected[k], 1e-4 * (1.0 + std::abs(expected[k])));
      }
    }
  }
}

TEST_P(ForwardPass, PassesNanOnSoThatTheGuideSeesIt) {
  Network network = untrained_network({}, std::vector{8}, 1);
  network.layers[0].biases[3] = NAN;
  const PackedNetwork packed(network);
  Forward forward(packed, arena, GetParam());
  EXPECT_TRUE(std::isnan(forward.run(std::vector(kArmChannels, 1.0F), 1)[0][0]));
}

}  // namespace
}  // namespace smm::test
