// The checker's tests of Farkas vectors and rays. Each has products that should be zero and are not
// quite. That betrays the vector's error, and the proof must win by more than such an error could.
#include <algorithm>

#include "core/lp/row_product.hpp"
#include "core/proof/checker.hpp"

namespace smm {

using namespace proof;

Clash ProofChecker::find_clash(const LongVector& farkas, std::span<const double> x) {
  list_weighted_rows(farkas.head);
  multiply_transposed(farkas.head);
  if (farkas.tail.empty()) {
    if (const Clash clash = sum_rows(farkas, x, false); clash.is_proof) return clash;
  }
  multiply_transposed_exactly(farkas, {});
  return sum_rows(farkas, x, true);
}

// What the rows demand, less what the bounds can give. A column whose product has cancelled stays
// at x, which takes the error of the multipliers out of the gap.
Clash ProofChecker::sum_rows(const LongVector& farkas, std::span<const double> x, bool is_exact) {
  ExactSum demanded;
  double size = 0.0;
  double allowed = 0.0;
  double spare = 0.0;
  double weight = 0.0;
  double largest_multiplier = 0.0;
  double largest_inverse = 0.0;
  double largest_side = 0.0;
  for (const int i : weighted_rows_) {
    const Sides sides = Sides::of_row(scenario_.row_lower[i], scenario_.row_upper[i]);
    const double side = farkas.head[i] > 0.0 ? sides.lower : sides.upper;
    demanded.add_product(side, farkas, i);
    size += Sides::exists(side) ? std::abs(farkas.head[i] * side) : kInfinity;
    const double terms = terms_of(matrix_.row(i), x);
    allowed += std::abs(farkas.head[i]) *
               room(i, farkas.head[i] > 0.0 ? -1 : 1, std::min(terms, kLargestTerms));
    spare += std::abs(farkas.head[i]) * kRounding * terms;
    weight += std::abs(farkas.head[i]);
    largest_multiplier = std::max(largest_multiplier, std::abs(farkas.head[i]));
    largest_inverse = std::max(largest_inverse, 1.0 / std::abs(farkas.head[i]));
    largest_side = std::max(largest_side, std::abs(side));
  }

  double doubt = 0.0;
  const double zero = cancellation(row_scan_.largest_entry(),
                                   largest_multiplier * largest_inverse > kNoiseLeverage);
  double betrayed = 0.0;
  double at_x = 0.0;
  for (std::size_t j = 0; j < exact_products_.size(); ++j) {
    const Enclosure product{products_.values[j], products_.errors[j]};
    if (product.largest_magnitude() <= zero * products_.terms[j]) {
      if (products_.terms[j] > 0.0)
        betrayed = std::max(betrayed, product.largest_magnitude() / products_.terms[j]);
      at_x += product.value * x[j];
      continue;
    }
    const Sides sides = Sides::of_column(scenario_.lower[j], scenario_.upper[j]);
    const double side = product.value > 0.0 ? sides.upper : sides.lower;
    if (!Sides::exists(side) || !(std::abs(product.value) > product.error)) return {};
    if (is_exact) {
      demanded.add_product(-side, exact_products_[j]);
    } else {
      demanded.add_product(-side, product.value);
      doubt += product.error * std::abs(side);
    }
    size += std::abs(product.value * side);
  }
  doubt += kSafety * betrayed * std::max(size, largest_multiplier * largest_side);
  const Enclosure gap = demanded.result();
  const double needed = gap.value - at_x;
  if (!(size < kInfinity && needed + spare > 0.0)) return {};
  return {.gap = needed <= allowed ? std::min(needed + spare, allowed) : needed + spare,
          .is_proof = gap.least() > allowed + doubt,
          .is_narrow = gap.value <= weight * tolerance()};
}

bool ProofChecker::is_improving_ray(const LongVector& ray) {
  const auto meets = [](Enclosure rate, double lower, double upper) {
    return (!(rate.most() <= 0.0) && Sides::exists(upper)) ||
           (!(rate.least() >= 0.0) && Sides::exists(lower));
  };
  const Survey found = survey(ray);
  bool holds = true;
  bool rests_on_noise = false;
  for (std::size_t j = 0; j < ray.head.size(); ++j) {
    const double rate = ray.head[j];
    holds = holds && !meets({rate}, scenario_.lower[j], scenario_.upper[j]);
    rests_on_noise |= rate != 0.0 && kNoiseLeverage * std::abs(rate) < found.length;
  }

  const double zero = cancellation(found.largest_entry, rests_on_noise);
  double betrayed = 0.0;
  for (int i = 0; holds && i < matrix_.rows(); ++i) {
    const Measure plain = measure_row(matrix_.row(i), ray.head);
    const double terms = plain.terms;
    Enclosure rate = plain.value;
    const auto is_met = [&] { return meets(rate, scenario_.row_lower[i], scenario_.row_upper[i]); };
    if (is_met()) rate = exact_excess(matrix_.row(i), ray);
    if (!is_met()) continue;
    holds = rate.largest_magnitude() <= zero * terms;
    betrayed = std::max(betrayed, rate.largest_magnitude() / terms);
  }

  const Enclosure change = exact_excess({scenario_.cost}, ray);
  const double gain = scenario_.sense == Sense::maximize ? change.least() : -change.most();
  const double rounding = kFewUlps * found.objective_terms;
  return holds && gain > rounding + kSafety * betrayed * found.largest_cost * found.length;
}

bool ProofChecker::is_narrow_ray(std::span<const double> ray) const {
  const ColumnSurvey found = kernels_.survey(scenario_, ray.data());
  return std::abs(found.objective) <= tolerance() * found.length;
}

}  // namespace smm
