#pragma once

#include <span>

#include "core/lp/engine.hpp"
#include "core/proof/checker.hpp"

namespace smm {

/// The best feasible point that a solver knows, for a solve that ends without a verdict.
class BestPoint {
 public:
  BestPoint(const Job& job, ProofChecker& checker)
      : problem_(job.problem),
        checker_(checker),
        point_(job.arena.take<double>(problem_.cost.size())) {}

  /// Forgets the point if the problem has changed so that it is no longer feasible.
  void check() { has_point_ = has_point_ && checker_.is_feasible(point_); }
  /// Keeps x if the checker finds it feasible, and it is no worse. An empty x is no point.
  void offer(std::span<const double> x);
  bool exists() const { return has_point_; }
  /// Empty unless it exists.
  std::span<const double> point() const { return has_point_ ? point_ : std::span<double>(); }

 private:
  const Problem& problem_;
  ProofChecker& checker_;
  std::span<double> point_;
  bool has_point_ = false;
};

}  // namespace smm
