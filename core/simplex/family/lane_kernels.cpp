#include "core/simplex/family/lane_kernels.hpp"

#include "core/lp/tolerances.hpp"
#include "core/lp/validation.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/simplex/family/lane_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/transpose-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

HWY_INLINE Vector within(Vector value, Vector lower, Vector upper) {
  return hn::Min(hn::Max(value, lower), upper);
}

HWY_INLINE Vector without_noise(Vector value, double noise) {
  return hn::IfThenZeroElse(hn::Le(hn::Abs(value), broadcast(noise)), value);
}

void load_values(const LaneSides& given, const double* rests, double* lanes) {
  to_lanes(given.size, lanes, [sides = given, rests](int lane, const auto& read) HWY_ATTR {
    const Vector lower = hn::Mul(read(sides.lower[lane]), read(sides.inverse_scales));
    const Vector upper = hn::Mul(read(sides.upper[lane]), read(sides.inverse_scales));
    const Vector side = hn::IfThenElse(hn::Gt(read(rests), zeros()), upper, lower);
    const Mask is_near = hn::Lt(hn::Abs(side), broadcast(kFarDistance));
    return hn::IfThenElse(is_near, side, within(zeros(), lower, upper));
  });
}

PerLane<double> load_costs(const LaneSides& columns, const PerLane<const double*>& costs,
                           const PerLane<double>& factors, double* lanes) {
  Vector sizes[kPadding];
  for (Vector& size : sizes) size = zeros();
  to_lanes(columns.size, lanes,
           [&sizes, costs, factors, scales = columns.scales](int lane, const auto& read) HWY_ATTR {
             const Vector cost =
                 hn::Mul(hn::Mul(read(costs[lane]), read(scales)), broadcast(factors[lane]));
             sizes[lane] = hn::Max(sizes[lane], hn::Abs(cost));
             return cost;
           });
  PerLane<double> largest{};
  for (int lane = 0; lane < kPadding; ++lane) largest[lane] = max_of(sizes[lane]);
  return largest;
}

void substitute(const Substitution& substitution, double* lanes) {
  const int* const sources = substitution.sources.data();
  const double* const values = substitution.values.data();
  int e = 0;
  for (const auto [target, end, factor] : substitution.assignments) {
    Vector sums[kParts];
    for (Vector& sum : sums) sum = zeros();
    for (; e < end; ++e) {
      const double* const source = lanes + lane_start(sources[e]);
      for (int p = 0; p < kParts; ++p)
        sums[p] = hn::MulAdd(broadcast(values[e]), load(source + p * kLanes), sums[p]);
    }
    for (int p = 0; p < kParts; ++p)
      store(hn::Mul(sums[p], broadcast(factor)), lanes + lane_start(target) + p * kLanes);
  }
}

void substitute_transposed(const Substitution& substitution, double* lanes) {
  const int* const sources = substitution.sources.data();
  const double* const values = substitution.values.data();
  const Substitution::Assignment* const assignments = substitution.assignments.data();
  for (std::size_t k = substitution.assignments.size(); k-- > 0;) {
    const auto [target, end, factor] = assignments[k];
    Vector weights[kParts];
    for (int p = 0; p < kParts; ++p) {
      double* const place = lanes + lane_start(target) + p * kLanes;
      weights[p] = hn::Mul(load(place), broadcast(factor));
      store(zeros(), place);
    }
    for (int e = k > 0 ? assignments[k - 1].end : 0; e < end; ++e) {
      double* const source = lanes + lane_start(sources[e]);
      const Vector value = broadcast(values[e]);
      for (int p = 0; p < kParts; ++p)
        store(hn::MulAdd(value, weights[p], load(source + p * kLanes)), source + p * kLanes);
    }
  }
}

void store_points(const LaneSides& given, const double* lanes, const PerLane<double>& noise,
                  const PerLane<double*>& x) {
  from_lanes(
      given.size, lanes,
      [columns = given, noise, x](int lane, int j, Vector scaled, const auto& read) HWY_ATTR {
        const Vector value = hn::Mul(without_noise(scaled, noise[lane]), read(columns.scales));
        store(within(value, read(columns.lower[lane]), read(columns.upper[lane])), x[lane] + j);
      });
}

void store_duals(const LaneSides& given, const double* lanes, const PerLane<double>& noise,
                 const PerLane<double>& factors, const PerLane<double*>& duals) {
  from_lanes(given.size, lanes,
             [rows = given, noise, factors, duals](int lane, int i, Vector scaled,
                                                   const auto& read) HWY_ATTR {
               const Vector side = hn::IfThenElse(hn::Gt(scaled, zeros()), read(rows.lower[lane]),
                                                  read(rows.upper[lane]));
               const Vector dual = hn::IfThenElseZero(hn::Lt(hn::Abs(side), broadcast(kHuge)),
                                                      without_noise(scaled, noise[lane]));
               const Vector factor = hn::Mul(read(rows.inverse_scales), broadcast(factors[lane]));
               store(hn::MulAdd(dual, factor, zeros()), duals[lane] + i);  // Not -0.
             });
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(LaneKernels, lane_kernels, load_values, load_costs, substitute,
                   substitute_transposed, store_points, store_duals)
