#pragma once

#include <span>
#include <vector>

#include "core/lp/scenario.hpp"
#include "core/simplex/family/core_walk.hpp"
#include "core/simplex/family/lane_kernels.hpp"

namespace smm {

/// Reduces a scenario in each lane to the core, and lifts what is found there to the whole problem.
/// The calls come in the order in which they stand here.
class Reduction {
 public:
  /// It has 1 lane, or kPadding.
  Reduction(int rows, int columns, int lanes);

  /// All three must stay as they are until the next call.
  void reduce(const CentralBasis& central, const Core& core, std::span<const Scenario> scenarios);
  void write_scenario(int lane, CoreScenario& scenario) const;
  void take_walk(int lane, const CoreWalk& walk, Status claim);
  void lift();

  /// The points, within their bounds, and the duals; for a claim of `infeasible`, a Farkas vector.
  const LaneVectors& points() const { return points_; }
  const LaneVectors& duals() const { return duals_; }
  std::vector<ChangedWall> changed_walls(int lane) const;
  /// It must have its sizes.
  void write_basis(int lane, Basis& basis) const;

  /// By wall: how far a basic one is from its nearer side, and how far a nonbasic one's reduced
  /// cost is from the wrong sign. It is 0 where that is only rounding, and negative beyond.
  void write_slacks(int lane, std::span<double> slacks);

 private:
  /// A wall of the core that does not stand as in the central basis.
  struct Change {
    int wall;
    std::int8_t side;  ///< As in a Basis.
    double value;
    double reduced_cost;
  };
  struct Bounds {
    double lower;
    double upper;
  };

  Bounds bounds(int lane, int wall) const;
  void load_costs();
  std::size_t start(int wall) const { return static_cast<std::size_t>(wall) * lanes_; }
  double& value(int wall, int lane) { return values_[start(wall) + lane]; }
  double& cost(int wall, int lane) { return costs_[start(wall) + lane]; }

  int lanes_;
  const LaneKernels& kernels_ = lanes_ == 1 ? lane_kernels().single : lane_kernels().group;
  const CentralBasis* central_ = nullptr;
  const Core* core_ = nullptr;
  LaneSides columns_{};
  LaneSides rows_{};
  PerLane<const double*> given_costs_{};
  PerLane<double> senses_{};  // 1 for a minimum, -1 for a maximum, and 0 for a Farkas vector.
  PerLane<double> cost_units_{};
  PerLane<double> value_units_{};
  PerLane<std::vector<Change>> changes_;
  bool has_all_rows_ = false;

  // By wall, in lanes.
  AlignedVector values_;
  AlignedVector costs_;  // They turn into reduced costs.
  LaneVectors points_;
  LaneVectors duals_;
};

}  // namespace smm
