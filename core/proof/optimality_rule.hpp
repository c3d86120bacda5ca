// The tests that make up a proof of optimality, apart from the passes that feed them. The checker
// and the GPU both use them.
#pragma once

#include <cmath>
#include <limits>
#include <span>

#include "core/lp/row_product.hpp"
#include "core/lp/sides.hpp"
#include "core/proof/exact_sum.hpp"
#include "core/proof/proof_kernels.hpp"

namespace smm::proof {

/// What the tolerances depend on.
struct Survey : ColumnSurvey {
  double largest_entry;
  double largest_dual;
};

/// How far the walk's own round-off may miss a row.
SMM_HOST_DEVICE inline Allowance round_off_of(const Survey& found, const Allowance& allowance) {
  const double leverage =
      greater(found.largest_entry, found.largest_cost / greater(found.least_cost, 1.0));
  return {lesser(kFeasibility, allowance.most), lesser(share_of_terms(leverage), allowance.share),
          residue_beside(leverage)};
}

/// The largest sum of the rows' duals times their slacks.
SMM_HOST_DEVICE inline double allowed_row_gap(double objective) {
  return kGap * (1.0 + std::abs(objective));
}

/// Whether its plain sum, in which no term meets more additions than those, may be too far off.
SMM_HOST_DEVICE inline bool needs_exact_objective(const Survey& found, double additions) {
  constexpr double kShareOfGap = 1e-3;
  return kRounding * additions * found.objective_terms >
         kShareOfGap * allowed_row_gap(found.objective);
}

struct Measure {
  Enclosure value;
  double terms;
};

SMM_HOST_DEVICE inline Measure measure_row(const Matrix::Row& row, std::span<const double> x) {
  double value = 0.0;
  double terms = 0.0;
  for (std::size_t k = 0; k < row.values.size(); ++k) {
    const double term = row.values[k] * x[row.column(k)];
    value += term;
    terms += std::abs(term);
  }
  return {{value, kRounding * static_cast<double>(row.values.size()) * terms}, terms};
}

/// An empty row has no unit, and what is left of a zero in its side is as large as elsewhere.
SMM_HOST_DEVICE inline double unit_of(const Matrix::Row& row) {
  const double largest = largest_in(row);
  return largest > 0.0 ? largest : 1.0;
}

/// The test of the rows at one point.
struct RowTest {
  struct Finding {
    double gap;   ///< The dual times the slack of the side that it points to. NaN for a missed row.
    double miss;  ///< Of the nearer side.
  };

  /// The dual is that of a minimum.
  SMM_HOST_DEVICE Finding operator()(const Matrix::Row& row, const Measure& plain, Sides sides,
                                     double dual) const {
    const double terms = lesser(plain.terms, largest_terms);
    const auto is_allowed = [&](double miss, double side) {
      return miss <= 0.0 || (miss < kInfinity && (miss <= round_off.at(terms, side, 0.0) ||
                                                  miss <= round_off.at(terms, side, unit_of(row))));
    };
    const auto judge = [&](Enclosure over_lower, Enclosure over_upper) -> Finding {
      if (!is_allowed(-over_lower.least(), sides.lower) ||
          !is_allowed(over_upper.most(), sides.upper))
        return {std::numeric_limits<double>::quiet_NaN(), 0.0};
      const double slack = (dual > 0.0 ? over_lower : over_upper).largest_magnitude();
      return {dual != 0.0 ? std::abs(dual) * slack : 0.0,
              greater(-over_lower.value, over_upper.value)};
    };
    const auto over = [&](double side) -> Enclosure {
      return {plain.value.value - side, plain.value.error};
    };
    const auto exactly_over = [&](double side) {
      const Enclosure excess = over(side);
      return std::abs(excess.value) > 2.0 * excess.error ? excess : exact_excess(row, x, side);
    };
    const Finding first = judge(over(sides.lower), over(sides.upper));
    return first.gap <= enough ? first
                               : judge(exactly_over(sides.lower), exactly_over(sides.upper));
  }

  LongVector x;
  Allowance round_off;
  double largest_terms;
  double enough;  ///< A row whose gap may be larger is summed without round-off.
};

/// Whether the duals are far larger than the costs explain.
SMM_HOST_DEVICE inline bool has_large_duals(const Survey& found) {
  return found.largest_dual > kExplainedDuals * found.largest_cost;
}

/// Rows that are combinations of others but for rounding make a wall that was never meant, and that
/// holds only with enormous duals. The terms are those of duals' * matrix * x.
SMM_HOST_DEVICE inline bool rests_on_rounding(const Survey& found, double terms) {
  const double explained = kExplainedDuals * found.largest_cost;
  return has_large_duals(found) &&
         terms > explained * greater(found.largest_entry, 1.0) * found.length &&
         kRounding * terms > kRoundingEffect * (1.0 + found.objective_terms);
}

/// The share of its terms below which a product with multipliers or with a ray is zero.
SMM_HOST_DEVICE inline double cancellation(double largest_entry, bool rests_on_noise) {
  return rests_on_noise ? kFullCancellation : lesser(kCancellation, share_of_terms(largest_entry));
}

SMM_HOST_DEVICE inline double cost_unit_of(const Survey& found) {
  return greater(lesser(found.least_cost, found.largest_cost), 1.0);
}

SMM_HOST_DEVICE inline ZeroCost zero_cost_of(const Survey& found) {
  const bool rests_on_noise =
      found.largest_dual > kNoiseLeverage * found.largest_cost || found.length > kFarOut;
  return {
      cancellation(found.largest_entry, rests_on_noise),
      kLargestZeroCost * cost_unit_of(found) * greater(found.largest_entry, 1.0),
      rests_on_noise ? 0.0 : lesser(found.largest_cost, 1.0) * residue_beside(found.largest_entry)};
}

/// The largest sum of the reduced costs times their slacks.
SMM_HOST_DEVICE inline double allowed_column_gap(const Survey& found, double objective) {
  const double size = 1.0 + std::abs(objective);
  return greater(kGap * lesser(size, cost_unit_of(found)), kLeastGap * size);
}

}  // namespace smm::proof
