#pragma once

#include <functional>

#include "infer/learn/examples.hpp"
#include "infer/learn/learning_settings.hpp"
#include "infer/learn/network_progress.hpp"
#include "infer/learn/trial.hpp"

namespace smm {

struct LearningCheckpoint {
  std::vector<NetworkProgress> networks;
  /// Called now and then, and when an exception ends the training.
  std::function<void()> save = {};
};

/// The stages of `learn`, which the program runs apart.
class Learning {
 public:
  /// Times the loop without a model, and plans the effort. The first two must outlive it.
  Learning(const Problem& problem, const ScenarioSource& held_out, LearningSettings settings,
           Effort effort);

  /// From the scenarios that are not held out. Throws Error.
  Examples generate(const ScenarioSource& given) const;
  /// Goes on from the checkpoint, and keeps what wins on the held-out scenarios.
  Learned train(const Examples& examples, LearningCheckpoint& checkpoint) const;

 private:
  std::vector<FamilyModel> train_networks(const Examples& examples,
                                          LearningCheckpoint& checkpoint) const;

  const Problem& problem_;
  std::size_t held_out_;
  LearningSettings settings_;
  Effort effort_;
  Trial trial_;
  std::optional<TrialScore> loop_ = trial_.without_model();
};

/// The first of the scenarios, and the last, which are kept from training.
struct SplitScenarios {
  /// Throws Error for too few.
  explicit SplitScenarios(const ScenarioSource& all);

  ScenarioSource given;
  ScenarioSource held_out;
};

}  // namespace smm
