#include "model/apex_weights.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "core/support/random.hpp"
#include "smm/error.hpp"

namespace smm {
namespace {

constexpr const char* kLooksName = "apex.looks";
constexpr const char* kScoreName = "apex.score";
constexpr std::uint64_t kMostLooks = 4096;

// The best fixed scalars: those that `fit = "scalars"` finds on the problems of
// configs/default.toml.
constexpr LookWeights kFixedLook{
    .log_step = 0.291F,
    .momentum = 0.556F,
    .force_lead = 0.082F,
    .log_gain = -0.02F,
    .violation_lead = 1.277F,
    .forgetting = -0.872F,
    .hidden = {},
    .outputs = {},
    .controls = {{0.086F, 0.013F, 0.04F, -0.025F, 0, 0, 0, 0, 0, 0, 0, 0, 0, -0.034F},
                 {0.096F, -0.002F, 0.125F, -0.049F, 0, 0, 0, 0, 0, 0, 0, 0, 0, -0.151F}}};
constexpr ScoreWeights kFixedScore{
    .hidden = {},
    .outputs = {},
    .direct = {0.263F, 0.66F, 1.527F, -0.829F, 1.251F, 1.008F, 0.245F},
    .bias = -0.323F};

void randomise(ApexLayer& layer, Random& random) {
  for (auto& neuron : layer) {
    for (float& weight : neuron) weight = static_cast<float>(0.4 * random.normal());
    neuron[kApexChannels] = 0.0F;
  }
}

}  // namespace

ApexWeights ApexWeights::of(const Network& network) {
  const auto count = std::ranges::count_if(
      network.parts, [](const auto& part) { return part.first.starts_with("apex."); });
  if (count == 0) return {};
  const auto looks = network.parts.find(kLooksName);
  const auto score = network.parts.find(kScoreName);
  if (count != 2 || looks == network.parts.end() || score == network.parts.end()) {
    throw Error(fmt::format("the start network must have just the tensors \"{}\" and \"{}\"",
                            kLooksName, kScoreName));
  }
  const std::vector<std::uint64_t>& shape = looks->second.shape;
  if (shape.size() != 2 || shape[0] == 0 || shape[0] > kMostLooks ||
      shape[0] % kLooksPerRound != 0 || shape[1] != kLookWeights) {
    throw Error(fmt::format("tensor \"{}\" must have {} weights a look, in rounds of {} looks",
                            kLooksName, kLookWeights, kLooksPerRound));
  }
  if (score->second.values.size() != kScoreWeights)
    throw Error(fmt::format("tensor \"{}\" must have {} weights", kScoreName, kScoreWeights));
  return {looks->second.values, score->second.values};
}

int ApexWeights::place_of(int look) const {
  return std::min(look / kLooksPerRound, rounds() - 1) * kLooksPerRound + look % kLooksPerRound;
}

LookWeights ApexWeights::look(int look) const {
  LookWeights weights;
  std::memcpy(&weights, &looks[place_of(look) * kLookWeights], sizeof weights);
  return weights;
}

ScoreWeights ApexWeights::scoring() const {
  ScoreWeights weights;
  std::memcpy(&weights, score.data(), sizeof weights);
  return weights;
}

void set_apex_weights(Network& network, const ApexWeights& weights) {
  network.parts[kLooksName] = {{weights.looks.size() / kLookWeights, kLookWeights},
                               {weights.looks.begin(), weights.looks.end()}};
  network.parts[kScoreName] = {{kScoreWeights}, {weights.score.begin(), weights.score.end()}};
}

void set_untrained_apex(Network& network, int rounds, std::uint64_t seed) {
  Random random(seed);
  LookWeights look = kFixedLook;
  ScoreWeights score = kFixedScore;
  randomise(look.hidden, random);
  randomise(score.hidden, random);
  const auto one = std::bit_cast<std::array<float, kLookWeights>>(look);
  std::vector<float> looks;
  for (int k = 0; k < rounds * kLooksPerRound; ++k)
    looks.insert(looks.end(), one.begin(), one.end());
  set_apex_weights(network, {looks, std::bit_cast<std::array<float, kScoreWeights>>(score)});
}

}  // namespace smm
