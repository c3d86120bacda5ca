#pragma once

#include <vector>

#include "model/family/family_model.hpp"

namespace smm {

/// Whether the next solve is to take a family model's start, or the previous basis. The work from
/// that basis grows with the drift of the data, and the model's does not.
class ModelChoice {
 public:
  /// The model must outlive it.
  explicit ModelChoice(const FamilyModel& model)
      : model_(model), readings_(model.gauge.entries.size()) {}

  /// Once before each solve. It reads only a few entries.
  bool favours_model(const Scenario& scenario);
  /// After each.
  void note(bool has_used_model, double work);

 private:
  const FamilyModel& model_;
  std::vector<double> readings_;
  double drift_ = 0.0;               // The last.
  double work_ = model_.usual_work;  // Of the recent solves with the model.
  bool has_used_model_ = false;
};

}  // namespace smm
