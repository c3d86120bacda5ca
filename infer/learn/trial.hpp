#pragma once

#include <optional>

#include "infer/batch/scenario_source.hpp"
#include "infer/learn/effort.hpp"
#include "model/family/family_model.hpp"

namespace smm {

struct TrialScore {
  Timing timing = {};
  double work = 0.0;   ///< The mean.
  double drift = 0.0;  ///< The median from one scenario to the next, by the model's gauge.
};

/// Solves held-out scenarios one after another, as a user's loop would. The first only warms the
/// solver up. It leaves off early where the stage's work or time runs out, and gives nothing if no
/// other was solved by then.
class Trial {
 public:
  /// All three must outlive it.
  Trial(const Problem& problem, const ScenarioSource& held_out, const Effort& effort);

  std::optional<TrialScore> without_model() const;
  /// Each solve takes the model's start. It is one of so many such runs.
  std::optional<TrialScore> from_start_of(const FamilyModel& family, int runs) const;
  /// Each solve takes the start that the solver chooses.
  std::optional<TrialScore> with(const FamilyModel& family) const;

 private:
  std::optional<TrialScore> run(const FamilyModel* family, bool is_forced, const Stage& stage,
                                double most_work) const;

  const Problem& problem_;
  const ScenarioSource& held_out_;
  const Effort& effort_;
  std::array<bool, kVectorCount> varies_{};
};

}  // namespace smm
