#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/simplex/family/core.hpp"

namespace smm {

/// Finds the basis that differs least from some optima. It is a better centre than the optimum of
/// the mean scenario, which is often degenerate.
class MajorityBasis {
 public:
  MajorityBasis() = default;
  explicit MajorityBasis(const CentralBasis& central) : counts_(central.walls()) {}

  /// An optimum, by its changes to the central basis.
  void add(std::span<const ChangedWall> changes);
  int optima() const { return optima_; }
  /// The share of these changes that it would surely have saved as the centre.
  double saving() const;
  /// The core must hold all walls that have changed.
  Basis find(const CentralBasis& central, const Core& core) const;

 private:
  std::vector<std::array<int, 3>> counts_;  // Of the changes: by wall, and by side from -1.
  int optima_ = 0;
};

}  // namespace smm
