#pragma once

#include <vector>

#include "model/family/family_model.hpp"
#include "smm/problem.hpp"

namespace smm {

/// Whether the next solve is to take a family model's start, or the previous basis. The work from
/// that basis grows with the drift of the data, and the model's does not.
class ModelChoice {
 public:
  /// Both must outlive it.
  ModelChoice(const FamilyModel& model, const Problem& problem);

  /// Once before each solve. It reads only a few entries.
  bool favours_model();
  /// In its place: how far those have moved since the last call.
  double measure_drift();
  /// After each.
  void note(bool has_used_model, double work);

 private:
  struct Probe {
    const double* entry;
    double scale;
    double last;
  };

  const FamilyModel& model_;
  std::vector<Probe> probes_;
  double drift_ = 0.0;     // The last.
  double slowdown_ = 1.0;  // The model's recent work over its usual work.
  bool has_used_model_ = false;
};

}  // namespace smm
