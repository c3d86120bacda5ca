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

// With one scenario, an array in lanes is a plain vector.
template <int Width, typename Make>
HWY_INLINE void fill(int size, double* lanes, const Make& make) {
  if constexpr (Width == 1) {
    over_unpadded(size, [&](int j, const auto& read) HWY_ATTR { store(make(0, read), lanes + j); });
  } else {
    to_lanes(size, lanes, make);
  }
}

template <int Width, typename Take>
HWY_INLINE void read_out(int size, const double* lanes, const Take& take) {
  if constexpr (Width == 1) {
    over_unpadded(size,
                  [&](int j, const auto& read) HWY_ATTR { take(0, j, load(lanes + j), read); });
  } else {
    from_lanes(size, lanes, take);
  }
}

template <int Width>
void load_values(const LaneSides& given, const double* rests, double* lanes) {
  fill<Width>(given.size, lanes, [sides = given, rests](int lane, const auto& read) HWY_ATTR {
    const Vector lower = hn::Mul(read(sides.lower[lane]), read(sides.inverse_scales));
    const Vector upper = hn::Mul(read(sides.upper[lane]), read(sides.inverse_scales));
    const Vector side = hn::IfThenElse(hn::Gt(read(rests), zeros()), upper, lower);
    const Mask is_near = hn::Lt(hn::Abs(side), broadcast(kFarDistance));
    return hn::IfThenElse(is_near, side, within(zeros(), lower, upper));
  });
}

template <int Width>
PerLane<double> load_costs(const LaneSides& columns, const PerLane<const double*>& costs,
                           const PerLane<double>& factors, double* lanes) {
  Vector sizes[kPadding];
  for (Vector& size : sizes) size = zeros();
  fill<Width>(columns.size, lanes,
              [&sizes, costs, factors, scales = columns.scales](int lane, const auto& read)
                  HWY_ATTR {
                    const Vector cost =
                        hn::Mul(hn::Mul(read(costs[lane]), read(scales)), broadcast(factors[lane]));
                    sizes[lane] = hn::Max(sizes[lane], hn::Abs(cost));
                    return cost;
                  });
  PerLane<double> largest{};
  for (int lane = 0; lane < Width; ++lane) largest[lane] = max_of(sizes[lane]);
  return largest;
}

template <int Width>
void substitute(const Substitution& substitution, double* lanes) {
  constexpr hn::CappedTag<double, Width> kPart;
  constexpr int kStep = hn::MaxLanes(kPart);
  const int* const sources = substitution.sources.data();
  const double* const values = substitution.values.data();
  int e = 0;
  for (const auto [target, end, factor] : substitution.assignments) {
    hn::Vec<decltype(kPart)> sums[Width / kStep];
    for (auto& sum : sums) sum = hn::Zero(kPart);
    for (; e < end; ++e) {
      const double* const source = lanes + std::ptrdiff_t{Width} * sources[e];
      for (int p = 0; p < Width / kStep; ++p)
        sums[p] =
            hn::MulAdd(hn::Set(kPart, values[e]), hn::LoadU(kPart, source + p * kStep), sums[p]);
    }
    double* const place = lanes + std::ptrdiff_t{Width} * target;
    for (int p = 0; p < Width / kStep; ++p)
      hn::StoreU(hn::Mul(sums[p], hn::Set(kPart, factor)), kPart, place + p * kStep);
  }
}

template <int Width>
void substitute_transposed(const Substitution& substitution, double* lanes) {
  constexpr hn::CappedTag<double, Width> kPart;
  constexpr int kStep = hn::MaxLanes(kPart);
  const int* const sources = substitution.sources.data();
  const double* const values = substitution.values.data();
  const Substitution::Assignment* const assignments = substitution.assignments.data();
  for (std::size_t k = substitution.assignments.size(); k-- > 0;) {
    const auto [target, end, factor] = assignments[k];
    hn::Vec<decltype(kPart)> weights[Width / kStep];
    for (int p = 0; p < Width / kStep; ++p) {
      double* const place = lanes + std::ptrdiff_t{Width} * target + p * kStep;
      weights[p] = hn::Mul(hn::LoadU(kPart, place), hn::Set(kPart, factor));
      hn::StoreU(hn::Zero(kPart), kPart, place);
    }
    if (Width == 1 && hn::GetLane(weights[0]) == 0.0) continue;
    for (int e = k > 0 ? assignments[k - 1].end : 0; e < end; ++e) {
      double* const source = lanes + std::ptrdiff_t{Width} * sources[e];
      const auto value = hn::Set(kPart, values[e]);
      for (int p = 0; p < Width / kStep; ++p) {
        double* const place = source + p * kStep;
        hn::StoreU(hn::MulAdd(value, weights[p], hn::LoadU(kPart, place)), kPart, place);
      }
    }
  }
}

template <int Width>
void store_points(const LaneSides& given, const double* lanes, const PerLane<double>& noise,
                  const PerLane<double*>& x) {
  read_out<Width>(
      given.size, lanes,
      [columns = given, noise, x](int lane, int j, Vector scaled, const auto& read) HWY_ATTR {
        const Vector value = hn::Mul(without_noise(scaled, noise[lane]), read(columns.scales));
        store(within(value, read(columns.lower[lane]), read(columns.upper[lane])), x[lane] + j);
      });
}

template <int Width>
void store_duals(const LaneSides& given, const double* lanes, const PerLane<double>& noise,
                 const PerLane<double>& factors, const PerLane<double*>& duals) {
  read_out<Width>(
      given.size, lanes,
      [rows = given, noise, factors, duals](int lane, int i, Vector scaled, const auto& read)
          HWY_ATTR {
            const Vector side = hn::IfThenElse(hn::Gt(scaled, zeros()), read(rows.lower[lane]),
                                               read(rows.upper[lane]));
            const Vector dual = hn::IfThenElseZero(hn::Lt(hn::Abs(side), broadcast(kHuge)),
                                                   without_noise(scaled, noise[lane]));
            const Vector factor = hn::Mul(read(rows.inverse_scales), broadcast(factors[lane]));
            store(hn::MulAdd(dual, factor, zeros()), duals[lane] + i);  // Not -0.
          });
}

template <int Width>
constexpr LaneKernels kLaneKernels{load_values<Width>,  load_costs<Width>,
                                   substitute<Width>,   substitute_transposed<Width>,
                                   store_points<Width>, store_duals<Width>};

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(LaneKernelPair, lane_kernels, kLaneKernels<1>, kLaneKernels<kPadding>)
