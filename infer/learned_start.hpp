#pragma once

#include "infer/engine.hpp"
#include "model/family_forward.hpp"

namespace smm {

/// The family model that the options would start from; null if there is none.
const PackedFamily* family_for(const Options& options);

/// Throws Error if that model has learned problems of another shape.
void require_family_fits(const Matrix& matrix, const Options& options);

/// The start that a family model predicts, and whether it is worth the move.
/// Invariant: the problem has the family's shape, and `sides_` differs from the family's only at
/// the walls that vary.
class LearnedStart {
 public:
  /// In the arena. Null without a family model, or after an edit has changed the problem's shape.
  static LearnedStart* make(const Problem& problem, const Options& options, Arena& arena);

  LearnedStart(const PackedFamily& family, const Problem& problem, Arena& arena);

  /// Looks at a few of the inputs, which must be done once at each solve. Returns how far they have
  /// moved since the last time, in the units of FamilyModel::least_drift.
  float glance();
  /// Whether they have moved so far that the prediction should beat the last basis, if there is
  /// one, and still are near the data that were learned.
  bool is_advised(float drift, bool has_previous) const;
  /// Valid until the next call.
  Origin predict(Budget& budget);

 private:
  float input(std::size_t k) const {
    return standardised(*sources_[k], model_.means[k], model_.scales[k]);
  }

  const FamilyModel& model_;
  FamilyForward forward_;
  std::span<const double*> sources_;  // Of each input, in the problem.
  std::span<float> inputs_;
  std::span<float> glanced_;
  std::span<std::int8_t> sides_;
  std::span<int> watched_;
  std::span<char> is_sure_;        // Empty where the model has a list of bases.
  std::size_t always_active_ = 0;  // Rows; they come first in watched_.
  std::size_t first_row_ = 0;      // Among the walls that vary.
  float squares_ = 0.0F;           // Of the inputs at the last glance.
};

}  // namespace smm
