#pragma once

#include <vector>

#include "core/lp/sparse_lines.hpp"

namespace smm {

/// A list of assignments to the places of one vector: z[target] = factor * (a sparse sum over z).
/// Run forwards, it gives basic values from nonbasic ones. Its transpose, run backwards, turns
/// costs into reduced costs.
struct Substitution {
  struct Assignment {
    int target;
    int end;  ///< Of its terms, which begin where the last one's end.
    double factor;
  };

  void add_term(int source, double value) {
    sources.push_back(source);
    values.push_back(value);
  }
  /// Of the terms that have been added since the last.
  void assign(int target, double factor) {
    assignments.push_back({target, static_cast<int>(sources.size()), factor});
  }
  /// Cycles of one run.
  double work() const {
    return 2.0 * static_cast<double>(sources.size()) +
           8.0 * static_cast<double>(assignments.size());
  }

  std::vector<Assignment> assignments;
  std::vector<int> sources;
  std::vector<double> values;
};

}  // namespace smm
