#pragma once

#include "core/simplex/family/substitution.hpp"
#include "core/support/instruction_set.hpp"
#include "core/support/lanes.hpp"

namespace smm {

/// Of the columns or of the rows: the scales, and each scenario's two sides.
struct LaneSides {
  int size;
  const double* scales;
  const double* inverse_scales;
  PerLane<const double*> lower = {};
  PerLane<const double*> upper = {};
};

/// The passes that reduce scenarios to the core and lift them again. What is in lanes is scaled,
/// and a scenario's own vectors are not. All that is written is padded.
struct LaneKernels {
  /// Each value is its upper side where `rests` is positive, and else its lower one. If that is far
  /// or absent, it is as near to zero as may be.
  void (*load_values)(const LaneSides& sides, const double* rests, double* lanes);
  /// Each scenario's costs times its factor. Returns their largest magnitudes.
  PerLane<double> (*load_costs)(const LaneSides& columns, const PerLane<const double*>& costs,
                                const PerLane<double>& factors, double* lanes);
  void (*substitute)(const Substitution& substitution, double* lanes);
  void (*substitute_transposed)(const Substitution& substitution, double* lanes);
  /// Values below the noise become zero, and all are moved within their bounds.
  void (*store_points)(const LaneSides& columns, const double* lanes, const PerLane<double>& noise,
                       const PerLane<double*>& x);
  /// Likewise; a multiplier that points to an absent side becomes zero. All are then multiplied by
  /// their lane's factor.
  void (*store_duals)(const LaneSides& rows, const double* lanes, const PerLane<double>& noise,
                      const PerLane<double>& factors, const PerLane<double*>& duals);
};

/// For arrays that hold one scenario, and kPadding of them.
struct LaneKernelPair {
  LaneKernels single;
  LaneKernels group;
};

const LaneKernelPair& lane_kernels(InstructionSet set = widest_instruction_set());

}  // namespace smm
