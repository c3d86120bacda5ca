#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/network.hpp"

namespace smm {

/// The looks go first at the whole polytope, and then at the walls that are still in doubt.
enum ApexStage { kWhole, kFocused, kApexStages };
/// They come in rounds. A model has weights for a few in each stage, and its last can be repeated.
inline constexpr int kLooksPerRound = 4;

/// What is read off the walls after a stage: its logits, or the weights that begin the second.
enum ApexHead { kFirstLogit, kLastLogit, kLogWeight, kApexHeads };

/// What the network sees of a wall, towards the side that is in play and in the present units.
enum ApexChannel {
  kMultiplier,
  kViolation,
  kMove,
  kMultiplierMove,
  kMeanMultiplier,
  kMeanViolation,
  kNarrowness,
  kFocus,
  kApexChannels
};
/// The hidden layers see the channels cut off here. Walls within this reach are near.
inline constexpr float kChannelReach = 4.0F;
inline constexpr int kApexWidth = 8;
/// Sums over all walls: of the moves, the multipliers' moves, the multipliers and the near walls.
inline constexpr int kApexSums = 4;
/// The logarithms of those, the means of the hidden layer, the shape's log(columns / rows), and 1.
inline constexpr int kControlInputs = kApexSums + kApexWidth + 2;
/// Changes of the two units' logarithms, and of the next look's log_step and momentum.
inline constexpr int kControls = 4;

/// For each neuron: the weights of the channels, of the shape, and a bias.
using ApexLayer = float[kApexWidth][kApexChannels + 2];

/// A row of the tensor "apex.looks". docs/network.md gives the equations of a look.
struct LookWeights {
  float log_step;
  float momentum;
  float force_lead;
  float log_gain;
  float violation_lead;
  float forgetting;  ///< Of the running means, before a sigmoid.
  ApexLayer hidden;
  float outputs[3][kApexWidth];  ///< For a wall's gain, growth and momentum.
  float controls[kControls][kControlInputs];
};

/// A row of the tensor "apex.score", for one head. A logit is that of being an optimal wall.
struct ScoreWeights {
  ApexLayer hidden;
  float outputs[kApexWidth];
  float direct[kApexChannels];
  float bias;
};

inline constexpr std::size_t kLookWeights = sizeof(LookWeights) / sizeof(float);
inline constexpr std::size_t kScoreWeights = sizeof(ScoreWeights) / sizeof(float);

// The limits of the outputs, which keep any weights from running away within one look.
inline constexpr float kLeastGain = 0.1F;
inline constexpr float kMostGain = 4.0F;
inline constexpr float kMostGrowth = 0.2F;
inline constexpr float kMostControl = 1.0F;
inline constexpr float kMostLogWeight = 2.0F;
/// A farther wall looks no different.
inline constexpr float kFarViolation = -1e3F;
/// These are added to the sums' means, which may be zero.
inline constexpr float kSumFloors[kApexSums] = {1e-4F, 1e-4F, 1e-2F, 1e-2F};

/// The start network of a model, in place. Invariant: `looks` holds as many whole rounds of
/// LookWeights for each stage, and `score` ScoreWeights for each head; or both are empty.
struct ApexWeights {
  /// Empty if the model has none. Throws Error if its tensors have the wrong names or shapes.
  static ApexWeights of(const Network& network);

  bool is_empty() const { return looks.empty(); }
  /// Of each stage.
  int rounds() const {
    return static_cast<int>(looks.size() / kLookWeights) / kLooksPerRound / kApexStages;
  }
  /// The place of the weights for any look of a stage, however late.
  int place_of(ApexStage stage, int look) const;
  LookWeights look(ApexStage stage, int look) const;
  ScoreWeights head(ApexHead head) const;

  std::span<const float> looks;
  std::span<const float> score;
};

void set_apex_weights(Network& network, const ApexWeights& weights);

/// Appends copies of each stage's last round, which changes no look.
void add_apex_rounds(Network& network, int rounds);

/// Gives the model the looks that need no network: the same scalars for every look and wall. The
/// hidden layers are random, and have no say until they are trained.
void set_untrained_apex(Network& network, int rounds, std::uint64_t seed);

/// The same as a control for trained looks, with a late round that suits large problems.
void set_control_apex(Network& network, std::uint64_t seed);

}  // namespace smm
