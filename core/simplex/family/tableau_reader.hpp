#pragma once

#include <span>
#include <vector>

#include "core/simplex/family/core.hpp"
#include "core/simplex/family/lane_kernels.hpp"

namespace smm {

/// Computes lines of the central tableau, one in each lane, for the walls that a core takes in.
class TableauReader {
 public:
  /// Appends the entries of up to kPadding basic walls at those nonbasic ones.
  void read_rows(const CentralBasis& central, std::span<const int> basic,
                 std::span<const int> nonbasic, std::vector<Core::Entry>& entries);
  /// Likewise of up to kPadding nonbasic walls. `row_sums` is CentralBasis::sum_rows of the basic.
  void read_columns(const CentralBasis& central, std::span<const int> nonbasic,
                    std::span<const int> basic, const Substitution& row_sums,
                    std::vector<Core::Entry>& entries);

 private:
  void load_unit_vectors(const CentralBasis& central, std::span<const int> walls);

  const LaneKernels& kernels_ = lane_kernels().group;
  AlignedVector lanes_;
};

}  // namespace smm
