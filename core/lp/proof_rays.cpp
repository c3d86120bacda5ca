// The checker's tests of Farkas vectors and rays. Each has products that should be zero and are not
// quite. That betrays the vector's error, and the proof must win by more than such an error could.
#include <algorithm>

#include "core/lp/proof.hpp"

namespace smm {

using namespace proof;

bool ProofChecker::proves_infeasible(const LongVector& farkas) {
  list_weighted_rows(farkas.head);
  multiply_transposed(farkas.head);
  if (farkas.tail.empty() && contradicts(farkas, false)) return true;
  multiply_transposed_exactly(farkas, {});
  return contradicts(farkas, true);
}

// Whether what the rows demand exceeds what the bounds can give, by more than the sides' rounding.
bool ProofChecker::contradicts(const LongVector& farkas, bool is_exact) {
  ExactSum demanded;
  double size = 0.0;
  double largest[] = {0.0, 0.0, 0.0, row_scan_.largest_entry()};
  auto& [largest_multiplier, largest_inverse, largest_side, largest_entry] = largest;
  for (const int i : weighted_rows_) {
    const Sides sides = Sides::of(problem_.row_lower[i], problem_.row_upper[i]);
    const double side = farkas.head[i] > 0.0 ? sides.lower : sides.upper;
    demanded.add_product(side, farkas, i);
    size += Sides::exists(side) ? std::abs(farkas.head[i] * side) : kInfinity;
    largest_multiplier = std::max(largest_multiplier, std::abs(farkas.head[i]));
    largest_inverse = std::max(largest_inverse, 1.0 / std::abs(farkas.head[i]));
    largest_side = std::max(largest_side, std::abs(side));
  }
  size = team_.sum(size);
  team_.max(largest);
  const bool has_exact_products = is_exact && team_.size() == 1;
  double doubt = 0.0;
  if (team_.size() > 1) {
    const double all = team_.sum(demanded.result().value);
    (demanded = {}).add(all);
    doubt = kRounding * team_.size() * size;
  }

  const double zero =
      cancellation(largest_entry, largest_multiplier * largest_inverse > kNoiseLeverage);
  double betrayed = 0.0;
  for (std::size_t j = 0; j < exact_products_.size(); ++j) {
    const Enclosure product{products_.values[j], products_.errors[j]};
    if (product.largest_magnitude() <= zero * products_.terms[j]) {
      if (products_.terms[j] > 0.0)
        betrayed = std::max(betrayed, product.largest_magnitude() / products_.terms[j]);
      continue;
    }
    const Sides sides = Sides::of(problem_.lower[j], problem_.upper[j]);
    const double side = product.value > 0.0 ? sides.upper : sides.lower;
    if (!Sides::exists(side) || !(std::abs(product.value) > product.error)) return false;
    if (has_exact_products) {
      demanded.add_product(-side, exact_products_[j]);
    } else {
      demanded.add_product(-side, product.value);
      doubt += product.error * std::abs(side);
    }
    size += std::abs(product.value * side);
  }
  doubt += kSafety * betrayed * std::max(size, largest_multiplier * largest_side);
  return demanded.result().least() > kRounding * size + doubt;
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
    holds = holds && !meets({rate}, problem_.lower[j], problem_.upper[j]);
    rests_on_noise |= rate != 0.0 && kNoiseLeverage * std::abs(rate) < found.length;
  }

  const double zero = std::min(cancellation(found.largest_entry, rests_on_noise), kCancellation);
  double betrayed = 0.0;
  for (int i = 0; holds && i < problem_.matrix.rows(); ++i) {
    const Measure plain = measure_row(i, ray.head);
    const double terms = plain.terms;
    Enclosure rate = plain.value;
    const auto is_met = [&] { return meets(rate, problem_.row_lower[i], problem_.row_upper[i]); };
    if (is_met()) rate = exact_excess(problem_.matrix.row(i), ray);
    if (!is_met()) continue;
    holds = rate.largest_magnitude() <= zero * terms;
    betrayed = std::max(betrayed, rate.largest_magnitude() / terms);
  }

  const Enclosure change = exact_excess({problem_.cost}, ray);
  const double gain = problem_.sense == Sense::maximize ? change.least() : -change.most();
  const double rounding = ray.tail.empty() ? kRounding * found.objective_terms : 0.0;
  return agreed(holds && gain > rounding + kSafety * betrayed * found.largest_cost * found.length);
}

}  // namespace smm
