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
    {.log_step = 0.247F,
     .momentum = 0.489F,
     .force_lead = 0.034F,
     .log_gain = -0.001F,
     .violation_lead = 1.430F,
     .forgetting = -0.592F,
     .hidden = {},
     .outputs = {},
     .controls = {{0.048F, 0, -0.035F, -0.045F, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.007F},
                  {0.070F, -0.050F, 0.241F, -0.052F, 0, 0, 0, 0, 0, 0, 0, 0, 0, -0.136F}}},
    {.log_step = 0.173F,
     .momentum = 0.492F,
     .force_lead = 0.130F,
     .log_gain = 0.085F,
     .violation_lead = 1.246F,
     .forgetting = -0.225F,
     .hidden = {},
     .outputs = {},
     .controls = {{0.121F, -0.082F, 0.105F, -0.020F, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.041F},
                  {0.009F, 0.030F, 0.263F, -0.022F, 0, 0, 0, 0, 0, 0, 0, 0, 0, -0.087F}}}};
constexpr ScoreWeights kFixedHeads[kApexHeads] = {
    {.hidden = {},
     .outputs = {},
     .direct = {0.815F, 1.487F, 2.493F, -2.279F, 2.455F, 0.423F, -0.166F, 0},
     .bias = -0.433F},
    {.hidden = {},
     .outputs = {},
     .direct = {0.824F, 1.578F, 2.594F, -2.121F, 1.600F, 1.631F, -0.937F, 1.665F},
     .bias = 0.191F},
    {.hidden = {},
     .outputs = {},
     .direct = {0.188F, 0.201F, 0.558F, -0.358F, 0.526F, 0.365F, 0.578F, 0},
     .bias = 0.020F}};

// Only large problems get a longer first stage than this. They converge slowly, so the fixed
// scalars' units must slow down too, or the scores would grow too sure.
constexpr int kRoundsAtFullPace = 4;
constexpr float kLatePace = 0.3F;

LookWeights at_late_pace(LookWeights look) {
  for (auto& control : look.controls) {
    for (float& weight : control) weight *= kLatePace;
  }
  return look;
}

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

std::vector<float> fixed_heads(Random& random) {
  std::vector<float> score;
  for (const ScoreWeights& head : kFixedHeads) append(head, 1, random, score);
  return score;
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

void add_apex_rounds(Network& network, int rounds) {
  const ApexWeights weights = ApexWeights::of(network);
  std::vector<float> looks;
  for (const ApexStage stage : {kWhole, kFocused}) {
    for (int k = 0; k < (weights.rounds() + rounds) * kLooksPerRound; ++k) {
      const auto look =
          weights.looks.subspan(weights.place_of(stage, k) * kLookWeights, kLookWeights);
      looks.insert(looks.end(), look.begin(), look.end());
    }
  }
  set_apex_weights(network, {looks, weights.score});
}

void set_untrained_apex(Network& network, int rounds, std::uint64_t seed) {
  Random random(seed);
  std::vector<float> looks;
  for (const LookWeights& look : kFixedLooks) append(look, rounds * kLooksPerRound, random, looks);
  set_apex_weights(network, {looks, fixed_heads(random)});
}

void set_control_apex(Network& network, std::uint64_t seed) {
  Random random(seed);
  std::vector<float> looks;
  append(kFixedLooks[kWhole], kRoundsAtFullPace * kLooksPerRound, random, looks);
  append(at_late_pace(kFixedLooks[kWhole]), kLooksPerRound, random, looks);
  append(kFixedLooks[kFocused], (kRoundsAtFullPace + 1) * kLooksPerRound, random, looks);
  set_apex_weights(network, {looks, fixed_heads(random)});
}

}  // namespace smm
