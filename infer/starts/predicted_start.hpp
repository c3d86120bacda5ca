#pragma once

#include <vector>

#include "core/lp/engine.hpp"
#include "core/simplex/family/reduction.hpp"
#include "infer/batch/learned_core.hpp"
#include "infer/starts/starter.hpp"

namespace smm {

/// The basis that a family model predicts, for the simplex on the whole problem.
/// Invariant: `sides_` differs from the central basis only at the model's places.
class PredictedStart final : public Starter {
 public:
  /// The model must have places.
  PredictedStart(const Job& job, std::shared_ptr<const LearnedCore> learned);

  std::optional<Guess> guess(bool goes_on) override;

 private:
  float find_bar(std::span<const float> ranks) const;

  Job job_;
  std::shared_ptr<const LearnedCore> learned_;
  Reduction reduction_;
  CoreScenario reduced_;
  Predictor predictor_;
  std::vector<int> places_;  // Without the padding.
  std::ptrdiff_t basic_places_ = 0;
  std::vector<std::int8_t> sides_;
  std::vector<char> is_sure_;
  std::vector<int> watched_;
  std::size_t always_active_ = 0;  // Rows; they come first in watched_.
};

}  // namespace smm
