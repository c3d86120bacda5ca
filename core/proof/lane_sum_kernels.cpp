#include "core/proof/lane_sum_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/proof/lane_sum_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/transpose-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

HWY_INLINE void sum_row(const Matrix::Row& row, const double* x, double* value, double* terms) {
  Vector sums[kParts];
  Vector sizes[kParts];
  for (int p = 0; p < kParts; ++p) sums[p] = sizes[p] = zeros();
  for (std::size_t e = 0; e < row.values.size(); ++e) {
    const double* const place = x + lane_start(row.columns[e]);
    for (int p = 0; p < kParts; ++p) {
      const Vector term = hn::Mul(broadcast(row.values[e]), load(place + p * kLanes));
      sums[p] = hn::Add(sums[p], term);
      sizes[p] = hn::Add(sizes[p], hn::Abs(term));
    }
  }
  for (int p = 0; p < kParts; ++p) {
    store(sums[p], value + p * kLanes);
    store(sizes[p], terms + p * kLanes);
  }
}

void multiply(const Matrix& matrix, const PerLane<double*>& x, double* scratch,
              const PerLane<double*>& values, const PerLane<double*>& terms) {
  to_lanes(matrix.columns(), scratch,
           [x](int lane, const auto& read) HWY_ATTR { return read(x[lane]); });
  HWY_ALIGN double sums[lane_start(kPadding)];
  HWY_ALIGN double sizes[lane_start(kPadding)];
  for (int first = 0, rows = matrix.rows(); first < rows; first += kPadding) {
    for (int k = 0; k < kPadding; ++k) {
      sum_row(first + k < rows ? matrix.row(first + k) : Matrix::Row{}, scratch,
              sums + lane_start(k), sizes + lane_start(k));
    }
    const auto hand_out = [first](const double* from, const PerLane<double*>& to) HWY_ATTR {
      from_lanes(kPadding, from, [&](int lane, int j, Vector part, const auto&) HWY_ATTR {
        store(part, to[lane] + first + j);
      });
    };
    hand_out(sums, values);
    hand_out(sizes, terms);
  }
}

void multiply_each(const double* a, const double* b, int padded_size, double* products) {
  for (int j = 0; j < padded_size; j += kLanes)
    store(hn::Mul(load(a + j), load(b + j)), products + j);
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(LaneSumKernels, lane_sum_kernels, multiply, multiply_each)
