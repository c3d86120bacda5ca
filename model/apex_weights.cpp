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
constexpr LookWeights kFixedLooks[kApexStages] = {
    {.log_step = 0.192F,
     .momentum = 0.482F,
     .force_lead = 0.024F,
     .log_gain = 0.012F,
     .violation_lead = 1.397F,
     .forgetting = -0.540F,
     .hidden = {},
     .outputs = {},
     .controls = {{0.064F, -0.012F, 0.002F, -0.040F, 0, 0, 0, 0, 0, 0, 0, 0, 0, -0.034F},
                  {0.059F, -0.048F, 0.183F, -0.039F, 0, 0, 0, 0, 0, 0, 0, 0, 0, -0.169F}}},
    {.log_step = 0.269F,
     .momentum = 0.500F,
     .force_lead = 0.058F,
     .log_gain = -0.018F,
     .violation_lead = 1.391F,
     .forgetting = -0.191F,
     .hidden = {},
     .outputs = {},
     .controls = {{0.108F, -0.069F, 0.089F, -0.024F, 0, 0, 0, 0, 0, 0, 0, 0, 0, -0.012F},
                  {0.029F, 0.012F, 0.164F, -0.022F, 0, 0, 0, 0, 0, 0, 0, 0, 0, -0.112F}}}};
constexpr ScoreWeights kFixedHeads[kApexHeads] = {
    {.hidden = {},
     .outputs = {},
     .direct = {0.591F, 1.093F, 2.459F, -1.792F, 1.906F, 0.760F, 0.228F, 0},
     .bias = -0.352F},
    {.hidden = {},
     .outputs = {},
     .direct = {0.453F, 1.435F, 2.609F, -1.749F, 1.358F, 1.486F, -0.445F, 1.800F},
     .bias = 0.238F},
    {.hidden = {},
     .outputs = {},
     .direct = {0.115F, 0.167F, 0.489F, -0.301F, 0.481F, 0.331F, 0.755F, 0},
     .bias = 0.068F}};

// Appends copies of the weights, with a random hidden layer.
template <typename Weights>
void append(Weights weights, int copies, Random& random, std::vector<float>& all) {
  for (auto& neuron : weights.hidden) {
    for (float& weight : neuron) weight = static_cast<float>(0.4 * random.normal());
    neuron[kApexChannels] = 0.0F;
  }
  const auto one = std::bit_cast<std::array<float, sizeof weights / sizeof(float)>>(weights);
  for (int k = 0; k < copies; ++k) all.insert(all.end(), one.begin(), one.end());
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
      shape[0] % (kApexStages * kLooksPerRound) != 0 || shape[1] != kLookWeights) {
    throw Error(fmt::format(
        "tensor \"{}\" must have {} weights a look, and two stages of as many rounds of {} looks",
        kLooksName, kLookWeights, kLooksPerRound));
  }
  if (score->second.values.size() != kApexHeads * kScoreWeights) {
    throw Error(
        fmt::format("tensor \"{}\" must have {} weights", kScoreName, kApexHeads * kScoreWeights));
  }
  return {looks->second.values, score->second.values};
}

int ApexWeights::place_of(ApexStage stage, int look) const {
  const int round = stage * rounds() + std::min(look / kLooksPerRound, rounds() - 1);
  return round * kLooksPerRound + look % kLooksPerRound;
}

LookWeights ApexWeights::look(ApexStage stage, int look) const {
  LookWeights weights;
  std::memcpy(&weights, &looks[place_of(stage, look) * kLookWeights], sizeof weights);
  return weights;
}

ScoreWeights ApexWeights::head(ApexHead head) const {
  ScoreWeights weights;
  std::memcpy(&weights, &score[head * kScoreWeights], sizeof weights);
  return weights;
}

void set_apex_weights(Network& network, const ApexWeights& weights) {
  network.parts[kLooksName] = {{weights.looks.size() / kLookWeights, kLookWeights},
                               {weights.looks.begin(), weights.looks.end()}};
  network.parts[kScoreName] = {{kApexHeads, kScoreWeights},
                               {weights.score.begin(), weights.score.end()}};
}

void set_untrained_apex(Network& network, int rounds, std::uint64_t seed) {
  Random random(seed);
  std::vector<float> looks;
  for (const LookWeights& look : kFixedLooks) append(look, rounds * kLooksPerRound, random, looks);
  std::vector<float> score;
  for (const ScoreWeights& head : kFixedHeads) append(head, 1, random, score);
  set_apex_weights(network, {looks, score});
}

}  // namespace smm
