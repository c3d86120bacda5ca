#pragma once

#include <vector>

#include "infer/learn/labeller.hpp"

namespace smm {

/// Finds the basis that differs least from those of some labelled scenarios. It is a better centre
/// than the optimum of their mean, which is often degenerate.
class MajorityBasis {
 public:
  /// It must outlive this.
  explicit MajorityBasis(const LearnedCore& learned)
      : learned_(learned), counts_(learned.core->size()) {}

  void add(const Label& label);
  /// Changes the model's centre within its core.
  void write_centre(FamilyModel& model) const;

 private:
  const LearnedCore& learned_;
  std::vector<std::array<int, 3>> counts_;  // By number, and by side from -1.
  CoreScenario scenario_;                   // Any one.
};

}  // namespace smm
