#include "core/proof/proof_kernels.hpp"

#include <limits>

#include "core/lp/validation.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/proof/proof_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/support/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace smm::HWY_NAMESPACE {
namespace {

int* list_nonzeros(const double* values, int begin, int end, int* list) {
  constexpr int kBlock = 4 * kLanes;
  const auto append = [&](int first) HWY_ATTR {
    list = append_lanes_in_room(is_nonzero(load(values + first)), first, list);
  };
  int i = begin;
  for (; i + kBlock <= end; i += kBlock) {
    Mask is_zero = hn::Eq(load(values + i), zeros());
    for (int k = kLanes; k < kBlock; k += kLanes)
      is_zero = hn::And(is_zero, hn::Eq(load(values + i + k), zeros()));
    if (hn::AllTrue(kTag, is_zero)) continue;
    for (int k = 0; k < kBlock; k += kLanes) append(i + k);
  }
  for (; i + kLanes <= end; i += kLanes) append(i);
  return i < end ? append_lanes(is_nonzero(load_first(values + i, end - i)), i, list) : list;
}

void multiply_transposed(const double* matrix, int columns, std::span<const int> rows,
                         const double* y, double error_share, const ColumnProducts& products) {
  const auto width = static_cast<std::size_t>(columns);
  // The last vector overlaps the one before it, and so needs no pass of its own.
  const int last = std::max(columns - kLanes, 0);
  const auto sum_up = [&](int first, auto group, const auto& read) HWY_ATTR {
    const auto start = [&](int b) {
      return b + 1 < group ? (first + b) * kLanes : std::min((first + b) * kLanes, last);
    };
    Vector sums[group];
    Vector sizes[group];
    for (int b = 0; b < group; ++b) sums[b] = sizes[b] = zeros();
    for (const int i : rows) {
      for (int b = 0; b < group; ++b) {
        const Vector term = hn::Mul(broadcast(y[i]), read(matrix + i * width + start(b)));
        sums[b] = hn::Add(sums[b], term);
        sizes[b] = hn::Add(sizes[b], hn::Abs(term));
      }
    }
    for (int b = 0; b < group; ++b) {
      store(sums[b], &products.values[start(b)]);
      store(sizes[b], &products.terms[start(b)]);
      store(hn::Mul(sizes[b], broadcast(error_share)), &products.errors[start(b)]);
    }
  };
  if (columns >= kLanes) {
    in_groups<4>((columns + kLanes - 1) / kLanes, [&](int first, auto group) HWY_ATTR {
      sum_up(first, group, [](const double* from) HWY_ATTR { return load(from); });
    });
  } else if (columns > 0) {
    sum_up(0, std::integral_constant<int, 1>(),
           [columns](const double* from) HWY_ATTR { return load_first(from, columns); });
  }
}

// Calls body(j, read) for each vector of arrays of that size. Beyond them, `read` gives zeros.
template <typename Body>
HWY_INLINE void over_vectors(int size, const Body& body) {
  int j = 0;
  for (; j + kLanes <= size; j += kLanes)
    body(j, [j](const double* from) HWY_ATTR { return load(from + j); });
  if (j < size)
    body(j, [j, size](const double* from) HWY_ATTR { return load_first(from + j, size - j); });
}

RowGap row_gap(const Scenario& scenario, const RowSums& sums, const proof::Allowance& allowance,
               const double* duals, double enough, int* doubtful) {
  const int rows = static_cast<int>(scenario.row_lower.size());
  const double* const lower = scenario.row_lower.data();
  const double* const upper = scenario.row_upper.data();
  const Vector sign = broadcast(scenario.sense == Sense::minimize ? 1.0 : -1.0);
  const Vector most = broadcast(allowance.most);
  const Vector share = broadcast(allowance.share);
  Vector gap = zeros();
  Vector violation = zeros();
  int* listed = doubtful;
  over_vectors(rows, [&, sums](int i, const auto& read) HWY_ATTR {
    const Vector value = read(sums.values);
    const Vector error = sums.errors != nullptr ? read(sums.errors) : broadcast(sums.error);
    const Vector below = hn::Sub(read(lower), value);
    const Vector above = hn::Sub(value, read(upper));
    // A side that is all but met is as large as the value.
    const Vector size =
        sums.terms != nullptr ? hn::Add(read(sums.terms), hn::Abs(value)) : hn::Abs(value);
    const Vector dual = hn::Mul(sign, read(duals));
    const Vector slack = hn::Abs(hn::IfThenElse(hn::Gt(dual, zeros()), below, above));
    Vector part =
        hn::IfThenElseZero(is_nonzero(dual), hn::Mul(hn::Abs(dual), hn::Add(slack, error)));
    Vector miss = hn::Max(below, above);
    // The size rules out NaN, and a value that would meet a side which stands for infinity.
    const Mask holds =
        hn::And(hn::Le(hn::Add(miss, error), hn::Min(most, hn::Mul(share, size))),
                hn::And(hn::Le(part, broadcast(enough)), hn::Lt(size, broadcast(0.5 * kHuge))));
    if (HWY_UNLIKELY(!hn::AllTrue(kTag, holds))) {
      listed = append_lanes(hn::AndNot(holds, hn::FirstN(kTag, rows - i)), i, listed);
      part = hn::IfThenElseZero(holds, part);
      miss = hn::IfThenElseZero(holds, miss);
    }
    violation = hn::Max(violation, miss);
    gap = hn::Add(gap, part);
  });
  return {sum_of(gap), max_of(violation), static_cast<int>(listed - doubtful)};
}

ColumnSurvey survey(const Scenario& scenario, const double* x) {
  Vector length = zeros();
  Vector objective = zeros();
  Vector terms = zeros();
  Vector least = broadcast(kHuge);
  Vector largest = zeros();
  Mask within = hn::Eq(zeros(), zeros());
  over_vectors(static_cast<int>(scenario.cost.size()), [&](int, const auto& read) HWY_ATTR {
    const Vector value = read(x);
    const Vector cost = read(scenario.cost.data());
    length = hn::Add(length, hn::Abs(value));
    objective = hn::MulAdd(cost, value, objective);
    terms = hn::MulAdd(hn::Abs(cost), hn::Abs(value), terms);
    least = hn::Min(least, hn::IfThenElse(hn::Eq(cost, zeros()), broadcast(kHuge), hn::Abs(cost)));
    largest = hn::Max(largest, hn::Abs(cost));
    within = hn::And(within, hn::And(hn::Ge(value, read(scenario.lower.data())),
                                     hn::Le(value, read(scenario.upper.data()))));
  });
  return {sum_of(length),          sum_of(objective), sum_of(terms),
          -max_of(hn::Neg(least)), max_of(largest),   hn::AllTrue(kTag, within)};
}

double column_gap(const Scenario& scenario, const double* x, const double* tail,
                  const ColumnProducts& products, double cost_share, const ZeroCost& zero,
                  double* reduced_costs) {
  const int columns = static_cast<int>(scenario.cost.size());
  const Vector sign = broadcast(scenario.sense == Sense::minimize ? 1.0 : -1.0);
  Vector gap = zeros();
  over_vectors(columns, [&](int j, const auto& read) HWY_ATTR {
    const Vector cost = read(scenario.cost.data());
    const Vector reduced = hn::Add(
        hn::MulSub(broadcast(cost_share), cost, read(products.values.data())), zeros());  // Not -0.
    if (j + kLanes <= columns) {
      store(reduced, reduced_costs + j);
    } else {
      double last[kLanes];
      store(reduced, last);
      for (int lane = 0; lane < kLanes - 1; ++lane) {
        if (j + lane < columns) reduced_costs[j + lane] = last[lane];
      }
    }

    const Vector own_noise = hn::Mul(broadcast(proof::kOwnCostShare), hn::Abs(cost));
    const Vector noise = hn::IfThenElse(hn::Eq(cost, zeros()), broadcast(zero.noise),
                                        hn::Min(own_noise, broadcast(zero.noise)));
    const Vector terms = hn::Add(read(products.terms.data()), hn::Abs(cost));
    const Vector least =
        hn::Add(hn::Min(hn::Mul(broadcast(zero.share), terms), broadcast(zero.most)), noise);
    const auto add = [&](Vector rate, Vector side, Vector slack) HWY_ATTR {
      const Vector part =
          hn::IfThenElse(hn::Lt(hn::Abs(side), broadcast(kHuge)),
                         hn::Mul(rate, hn::Max(slack, zeros())), broadcast(kInfinity));
      gap = hn::Add(gap, hn::IfThenZeroElse(hn::Le(rate, least), part));
    };
    const Vector error = read(products.errors.data());
    const Vector rest = tail != nullptr ? read(tail) : zeros();
    const Vector lower = read(scenario.lower.data());
    const Vector upper = read(scenario.upper.data());
    add(hn::MulAdd(sign, reduced, error), lower, hn::Add(hn::Sub(read(x), lower), rest));
    add(hn::NegMulAdd(sign, reduced, error), upper, hn::Sub(hn::Sub(upper, read(x)), rest));
  });
  return sum_of(gap);
}

}  // namespace
}  // namespace smm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

SMM_EXPORT_KERNELS(ProofKernels, proof_kernels, list_nonzeros, multiply_transposed, survey, row_gap,
                   column_gap)
