#pragma once

#include "core/lp/engine.hpp"
#include "infer/starts/starter.hpp"
#include "model/family_forward.hpp"
#include "smm/options.hpp"

namespace smm {

/// The family model that the options would start from; null if there is none.
const PackedFamily* family_for(const Options& options);

bool fits(const Matrix& matrix, const FamilyModel& model);

/// Throws Error if that model has learned problems of another shape.
void require_family_fits(const Matrix& matrix, const Options& options);

/// The start that a family model predicts.
/// Invariant: the problem has the family's shape, and `sides_` differs from the family's only at
/// the walls that vary.
class LearnedStart final : public Starter {
 public:
  LearnedStart(const Job& job, const PackedFamily& family);

  /// How far the inputs have moved since the last call, in the units of FamilyModel::least_drift.
  /// Nothing if they are far from the data that were learned. It reads only a sample of them.
  std::optional<float> measure_drift();
  std::optional<Guess> guess(bool goes_on) override;

 private:
  float input(std::size_t k) const {
    return standardised(*sources_[k], model_.means[k], model_.scales[k]);
  }

  Budget& budget_;
  const FamilyModel& model_;
  FamilyForward forward_;
  std::span<const double*> sources_;  // Of each input, in the problem.
  std::span<float> inputs_;
  std::span<float> sampled_;
  std::span<std::int8_t> sides_;
  std::span<int> watched_;
  std::span<char> is_sure_;        // Empty where the model has a list of bases.
  std::size_t always_active_ = 0;  // Rows; they come first in watched_.
  std::size_t first_row_ = 0;      // Among the walls that vary.
};

}  // namespace smm
